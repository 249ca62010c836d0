#include "io/gltf/reader.h"

void sn_gltf_decode_draco(gltf_reader *reader, const sn_json *primitive) {
    sn_json extensions = sn_json_object(primitive, "extensions");
    if (sn_json_object(&extensions, "KHR_draco_mesh_compression").value)
        sn_fail(reader->job, SINEW_ERROR_UNSUPPORTED, "Draco compression is not read yet");
}
