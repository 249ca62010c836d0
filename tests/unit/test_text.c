/* Numbers, encodings, the scanner and polygons: what all readers and writers share. */
#include "io/key_table.h"
#include "io/polygon.h"
#include "io/scanner.h"
#include "scenes/random.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check_printed(float value, const char *wanted) {
    char text[SN_NUMBER_ROOM];
    assert_int_equal(sn_print_float(text, value), strlen(wanted));
    assert_string_equal(text, wanted);
}

TEST(floats_print_short_and_valid_as_json) {
    check_printed(0.1f, "0.1");
    check_printed(-1500, "-1500");
    check_printed(0.00025f, "0.00025");
    check_printed(1.f / 3, "0.33333334");
    check_printed(1e-10f, "1e-10");
    check_printed(FLT_MAX, "3.4028235e38");
    check_printed(-0.f, "0");
    check_printed(NAN, "0");
}

TEST(floats_of_every_size_read_back_exactly) {
    for (uint64_t bits = 1; bits < 0x7f800000; bits += 10007) {
        float value;
        memcpy(&value, &(uint32_t){(uint32_t)bits}, sizeof value);
        char text[SN_NUMBER_ROOM];
        size_t length = sn_print_float(text, value);
        double parsed;
        assert_ptr_equal(sn_parse_number(text, &parsed), text + length);
        assert_true((float)parsed == value && strtof(text, NULL) == value);
    }
}

TEST(numbers_parse_as_the_c_library_parses_them) {
    static const char *const texts[] = {"0",
                                        "-1.5e3",
                                        ".5",
                                        "+2.",
                                        "1E+2",
                                        "7e",
                                        "1e-",
                                        "3,5",
                                        "0.1234567890123456789012345678",
                                        "123456789012345678901234567890",
                                        "0.000000000000000000000000000000000012",
                                        "1e-999",
                                        "0e999",
                                        "1e-99999999999999999999"};
    for (size_t i = 0; i < SN_COUNT(texts); i++) {
        char *end;
        double wanted = strtod(texts[i], &end), parsed;
        assert_ptr_equal(sn_parse_number(texts[i], &parsed), end);
        assert_near(parsed, wanted, 4e-16 * fabs(wanted));
    }
    double parsed;
    assert_true(sn_parse_number("1e99999999999999999999", &parsed) && isinf(parsed));
    assert_true(!sn_parse_number("nan", &parsed) && !sn_parse_number("-.e1", &parsed));
}

#define BYTES(literal) ((sn_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

JOB_TEST(every_encoding_decodes_to_utf8) {
    const sn_bytes spellings[] = {
        BYTES("v \xf0\x9f\xa6\xb4"), BYTES("\xef\xbb\xbfv \xf0\x9f\xa6\xb4"),
        BYTES("\xff\xfev\0 \0\x3e\xd8\xb4\xdd"), BYTES("\0v\0 \xd8\x3e\xdd\xb4"),
        BYTES("\xff\xfe\0\0v\0\0\0 \0\0\0\xb4\xf9\x01\0")};
    for (size_t i = 0; i < SN_COUNT(spellings); i++)
        assert_string_equal(sn_text_decode(job, spellings[i]).start, "v \xf0\x9f\xa6\xb4");
}

JOB_TEST(names_become_valid_and_harmless) {
    assert_string_equal(sn_text_name(job, sn_text_of("t\xeate \x80")), "t\xc3\xaate \xe2\x82\xac");
    assert_string_equal(sn_text_name(job, sn_text_of("\xc0\xaf")), "\xc3\x80\xc2\xaf");
    assert_string_equal(sn_text_name(job, sn_text_of("\xc3\xaa \xea")), "\xc3\xaa \xc3\xaa");
    assert_string_equal(sn_text_word(job, "a b\n{\xe2\x80\xa8\xc3\xaa", "{}"), "a_b___\xc3\xaa");
    assert_string_equal(sn_text_word(job, NULL, ""), "_");
}

JOB_TEST(the_scanner_counts_every_kind_of_line) {
    sn_scanner text =
        sn_scanner_of(job, sn_text_of("One\t1 \\\r\n 2 # no\r\r\n\ntwo a #b \n"), '#');
    assert_true(sn_scan_keyword(&text, "one"));
    assert_int_equal(sn_scan_integer(&text, ""), 1);
    assert_true(sn_scan_float(&text, "") == 2 && !sn_scan_has_word(&text));
    assert_true(sn_scan_skip_space(&text) && sn_text_is(sn_scan_word(&text), "two"));
    assert_int_equal(sn_scan_line_number(&text), 5);
    assert_true(sn_text_is(sn_scan_rest(&text), "a #b") && !sn_scan_next_line(&text));
}

JOB_TEST(keys_keep_their_numbers) {
    sn_key_table table = {0};
    for (uint32_t i = 0; i < 3000; i++)
        assert_int_equal(sn_key_add(job, &table, sn_text_of(sn_format(job, "%u", i % 1000))),
                         i % 1000);
    assert_true(sn_text_is(sn_key_at(&table, 777), "777"));
    assert_int_equal(sn_key_find(&table, sn_text_of("1000")), SN_NONE);
}

/* Triangles that all face as the polygon does, and add up to its area, cover it just once. */
static void check_cover(sn_job *job, const vec3 *outline, uint32_t count) {
    uint32_t *order = SN_NEW(job, uint32_t, count), *cut = SN_NEW(job, uint32_t, 3 * count);
    for (uint32_t c = 0; c < count; c++)
        order[c] = c;
    vec3 whole = {0};
    for (uint32_t c = 2; c < count; c++)
        whole = vec3_add(whole, sn_triangle_normal(outline[0], outline[c - 1], outline[c]));
    sn_triangulate(job, outline, order, count, cut);
    double sum = 0;
    for (const uint32_t *t = cut; t < cut + 3 * (count - 2); t += 3) {
        vec3 normal = sn_triangle_normal(outline[t[0]], outline[t[1]], outline[t[2]]);
        assert_at_least(vec3_dot(normal, vec3_unit(whole)), -1e-6);
        sum += vec3_length(normal);
    }
    assert_near(sum, vec3_length(whole), 1e-3 * sum);
}

JOB_TEST(concave_polygons_are_covered_exactly) {
    test_random random = {7};
    for (int trial = 0; trial < 300; trial++) {
        uint32_t count = trial == 0 ? 5000 : 4 + trial % 30;
        vec3 across = random_direction(&random), up = vec3_perpendicular(across);
        vec3 *star = SN_NEW(job, vec3, count);
        for (uint32_t c = 0; c < count; c++) {
            float angle = 2 * SN_PI * ((float)c + random_between(&random, 0, 0.9f)) / (float)count;
            vec3 way = vec3_add_scaled(vec3_scale(across, cosf(angle)), up, sinf(angle));
            star[c] = vec3_scale(way, random_between(&random, 0.1f, 1));
        }
        check_cover(job, star, count);
    }
}

JOB_TEST(keyholes_and_straight_corners_are_covered_from_any_start) {
    static const vec3 keyhole[] = {{0, 0, 0}, {2, 0, 0}, {4, 0, 0}, {4, 4, 0},
                                   {4, 4, 0}, {0, 4, 0}, {0, 0, 0}, {1, 1, 0},
                                   {1, 3, 0}, {3, 3, 0}, {3, 1, 0}, {1, 1, 0}};
    for (size_t start = 0; start < SN_COUNT(keyhole); start++) {
        vec3 turned[SN_COUNT(keyhole)];
        for (size_t c = 0; c < SN_COUNT(keyhole); c++)
            turned[c] = keyhole[(start + c) % SN_COUNT(keyhole)];
        check_cover(job, turned, SN_COUNT(keyhole));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floats_print_short_and_valid_as_json),
        cmocka_unit_test(floats_of_every_size_read_back_exactly),
        cmocka_unit_test(numbers_parse_as_the_c_library_parses_them),
        cmocka_unit_test(every_encoding_decodes_to_utf8),
        cmocka_unit_test(names_become_valid_and_harmless),
        cmocka_unit_test(the_scanner_counts_every_kind_of_line),
        cmocka_unit_test(keys_keep_their_numbers),
        cmocka_unit_test(concave_polygons_are_covered_exactly),
        cmocka_unit_test(keyholes_and_straight_corners_are_covered_from_any_start)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
