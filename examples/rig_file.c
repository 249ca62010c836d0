/* Rigs one file: cc rig_file.c $(pkg-config --cflags --libs sinew) -o rig_file */
#include <sinew/sinew.h>
#include <stdio.h>

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: rig_file MESH OUT.glb\n", stderr);
        return 2;
    }
    sinew_character *mesh = NULL, *rigged = NULL;
    sinew_skeleton_report report = SINEW_INIT(sinew_skeleton_report);
    sinew_error error;

    sinew_status status = sinew_character_read(NULL, argv[1], NULL, &mesh, &error);
    if (status == SINEW_OK)
        status = sinew_rig(NULL, mesh, NULL, NULL, &rigged, &report, &error);
    if (status == SINEW_OK)
        status = sinew_character_write(NULL, rigged, argv[2], NULL, &error);

    if (status == SINEW_OK)
        printf("%d joints, %.0f%% sure\n",
               sinew_skeleton_joint_count(sinew_character_skeleton(rigged)),
               100 * report.confidence);
    else
        fprintf(stderr, "rig_file: %s\n", error.message);

    sinew_character_destroy(rigged);
    sinew_character_destroy(mesh);
    return status == SINEW_OK ? 0 : 1;
}
