// Comes before every shader; see sn_gpu_program() in device.h.
precision highp float;
precision highp int;

layout(local_size_x = 64) in;
layout(location = 0) uniform uint item_count;
layout(location = 1) uniform uvec4 arguments[4];

// Work groups come in rows, because one row holds only 65,535 of them.
uint item_index() {
    return gl_GlobalInvocationID.y * gl_NumWorkGroups.x * gl_WorkGroupSize.x +
           gl_GlobalInvocationID.x;
}
