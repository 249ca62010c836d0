/* MTL, the material libraries of OBJ. */
#ifndef SN_IO_MESH_MTL_H
#define SN_IO_MESH_MTL_H

#include "io/mesh/soup.h"
#include "io/output.h"

/* After "usemtl", as Blender writes it. */
#define SN_NO_MATERIAL "(null)"

/* Gives the soup a material for each of `names`, as the libraries define it. `libraries` are what
   follows each "mtllib". Whatever is missing or broken is a warning. */
void sn_read_materials(sn_soup *soup, const sn_source *model, const sn_key_table *libraries,
                       const sn_key_table *names);

/* Writes the library and its textures beside `obj`, and the "mtllib" line into it. Returns the
   materials' names in there. */
const char **sn_write_materials(sn_job *job, const sinew_character *character, sn_output *obj);

#endif
