/* sinew_manual FORM [OUT]: a tool of the build, which is not installed. */
#include "manual/manual.h"

#include <string.h>

static const struct {
    const char *name;
    void (*write)(FILE *out);
} FORMS[] = {{"man", manual_write_man},
             {"markdown", manual_write_markdown},
             {"bash", manual_write_bash},
             {"zsh", manual_write_zsh},
             {"fish", manual_write_fish}};

void manual_escape(FILE *out, const char *text, const char *special) {
    for (; *text; text++) {
        if (strchr(special, *text))
            fputc('\\', out);
        fputc(*text, out);
    }
}

int main(int argc, char **argv) {
    for (size_t f = 0; argc > 1 && f < sizeof FORMS / sizeof *FORMS; f++) {
        if (strcmp(argv[1], FORMS[f].name) != 0)
            continue;
        FILE *out = argc > 2 ? fopen(argv[2], "w") : stdout;
        if (out)
            FORMS[f].write(out);
        if (out && fclose(out) == 0)
            return CLI_DONE;
        perror("sinew_manual");
        return CLI_FAILED;
    }
    fputs("usage: sinew_manual man|markdown|bash|zsh|fish [OUT]\n", stderr);
    return CLI_WRONG_USAGE;
}
