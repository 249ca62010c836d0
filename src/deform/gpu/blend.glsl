// LBS, DQS and SLBS, a slot an invocation: kernel_plain.c, over the arrays of deformer.h.

// The deformer's rows, then its block headers, its words and the vertex of each slot.
layout(std430, binding = 0) readonly buffer Deformer { uint prepared[]; };
layout(std430, binding = 1) readonly buffer Palette { float values[]; };
layout(std430, binding = 2) writeonly buffer Vertices { float results[]; };

#define BLOCKS_AT arguments[0].x
#define WORDS_AT arguments[0].y
#define SLOT_VERTICES_AT arguments[0].z
#define FIRST_TANGENT_ROW arguments[0].w
#define IS_DUAL (arguments[1].x != 0u)
#define IS_DISTORTED (arguments[1].y != 0u)

const uint BLOCK_SLOTS = 16u;
const uint DUAL_VALUES = 8u;
const float PI = 3.14159265;

struct Reader {
    uint row, word; // places in `prepared`
};

vec3 position, normal, tangent;
float handedness;

float next_float(inout Reader from) {
    from.row += BLOCK_SLOTS;
    return uintBitsToFloat(prepared[from.row - BLOCK_SLOTS]);
}

vec3 next_vector(inout Reader from) {
    float x = next_float(from);
    float y = next_float(from);
    return vec3(x, y, next_float(from));
}

uint next_place(inout Reader from) { return prepared[from.word++]; }

vec3 vector_at(uint at) { return vec3(values[at], values[at + 1u], values[at + 2u]); }
vec4 quaternion_at(uint at) { return vec4(vector_at(at), values[at + 3u]); }

mat4x3 matrix_at(uint at) {
    return mat4x3(vector_at(at), vector_at(at + 3u), vector_at(at + 6u), vector_at(at + 9u));
}

void transform(mat4x3 m, bool is_distorted) {
    mat3 linear = mat3(m);
    position = linear * position + m[3];
    tangent = linear * tangent;
    if (is_distorted) {
        linear = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
        float mirror = dot(m[0], linear[0]) < 0.0 ? -1.0 : 1.0;
        linear *= mirror;
        handedness *= mirror;
    }
    normal = linear * normal;
}

void morph(inout Reader from) {
    float weight = values[next_place(from)];
    position += weight * next_vector(from);
    normal += weight * next_vector(from);
    if (FIRST_TANGENT_ROW != 0u)
        tangent += weight * next_vector(from);
}

// A GPU's own sine may be good to 11 bits only, so this sums the series of half the angle.
void twist(inout Reader from) {
    float turns = values[next_place(from)];
    turns *= next_float(from);
    float x = PI * (turns - round(turns));
    float s = 1.0, c = 1.0;
    for (float n = 10.0; n > 0.0; n -= 2.0) {
        s = 1.0 - s * x * x / (n * (n + 1.0));
        c = 1.0 - c * x * x / (n * (n - 1.0));
    }
    s *= x;
    mat2 turn = mat2(1.0 - 2.0 * s * s, 2.0 * s * c, -2.0 * s * c, 1.0 - 2.0 * s * s);
    position.xy = turn * position.xy;
    normal.xy = turn * normal.xy;
    tangent.xy = turn * tangent.xy;
}

float next_weight(inout Reader from, uint entry_count) {
    return entry_count > 1u ? next_float(from) : 1.0;
}

void blend_matrices(Reader from, uint entry_count) {
    mat4x3 sum = mat4x3(0.0);
    for (uint e = 0u; e < entry_count; e++) {
        uint at = next_place(from) + (IS_DUAL ? DUAL_VALUES : 0u);
        sum += next_weight(from, entry_count) * matrix_at(at);
    }
    transform(sum, IS_DISTORTED);
}

vec3 rotated(vec4 q, vec3 v) { return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v); }

void blend_duals(Reader from, uint entry_count) {
    vec4 real = vec4(0.0), dual = vec4(0.0);
    for (uint e = 0u; e < entry_count; e++) {
        uint at = next_place(from);
        float weight = next_weight(from, entry_count);
        real += weight * quaternion_at(at);
        dual += weight * quaternion_at(at + 4u);
    }
    dual /= length(real);
    real = normalize(real);
    position = rotated(real, position) +
               2.0 * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz));
    normal = rotated(real, normal);
    tangent = rotated(real, tangent);
}

vec3 unit(vec3 v) { return v * inversesqrt(dot(v, v) + 1e-36); }

void put(uint at, vec3 v) {
    results[at] = v.x;
    results[at + 1u] = v.y;
    results[at + 2u] = v.z;
}

void main() {
    uint slot = item_index();
    if (slot >= item_count)
        return;
    uint block = slot / BLOCK_SLOTS, lane = slot % BLOCK_SLOTS;
    uint vertex = prepared[SLOT_VERTICES_AT + slot];
    if (lane > 0u && prepared[SLOT_VERTICES_AT + slot - 1u] == vertex)
        return;
    uint header = BLOCKS_AT + 4u * block;
    uint entry_count = prepared[header + 2u] & 0xffffu, twist_count = prepared[header + 2u] >> 16;

    tangent = vec3(0.0);
    handedness = 1.0;
    if (FIRST_TANGENT_ROW != 0u) {
        Reader tangents = Reader((FIRST_TANGENT_ROW + 4u * block) * BLOCK_SLOTS + lane, 0u);
        tangent = next_vector(tangents);
        handedness = next_float(tangents);
    }
    Reader from = Reader(prepared[header] * BLOCK_SLOTS + lane, WORDS_AT + prepared[header + 1u]);
    position = next_vector(from);
    normal = next_vector(from);
    for (uint m = prepared[header + 3u]; m > 0u; m--)
        morph(from);
    for (uint t = 0u; t < twist_count; t++) {
        if (t > 0u)
            transform(matrix_at(next_place(from)), false);
        twist(from);
    }
    if (!IS_DUAL || IS_DISTORTED)
        blend_matrices(from, entry_count);
    if (IS_DUAL)
        blend_duals(from, entry_count);

    uint at = vertex * (FIRST_TANGENT_ROW != 0u ? 10u : 6u);
    put(at, position);
    put(at + 3u, unit(normal));
    if (FIRST_TANGENT_ROW != 0u) {
        put(at + 6u, unit(tangent));
        results[at + 9u] = handedness;
    }
}
