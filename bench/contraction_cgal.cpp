// The peer of contraction.py: CGAL's mean curvature flow skeleton of an OFF file, with its default
// settings. CGAL is under the GPL, so only that script builds this, and never with sinew's library.
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/extract_mean_curvature_flow_skeleton.h>

#include <cstdio>
#include <ctime>
#include <fstream>

using Mesh = CGAL::Surface_mesh<CGAL::Simple_cartesian<double>::Point_3>;

int main(int count, char **arguments) {
    Mesh mesh;
    std::ifstream file(count == 2 ? arguments[1] : "");
    if (!(file >> mesh)) {
        std::fputs("usage: contraction_cgal MESH.off\n", stderr);
        return 2;
    }
    CGAL::Mean_curvature_flow_skeletonization<Mesh>::Skeleton skeleton;
    std::clock_t start = std::clock();
    CGAL::extract_mean_curvature_flow_skeleton(mesh, skeleton);
    double seconds = double(std::clock() - start) / CLOCKS_PER_SEC;
    std::printf("%f %zu\n", seconds, boost::num_vertices(skeleton));
}
