"""What is made from the command's tables of options: the reference, the man page, completions."""

import re
import shlex
import unittest

from harness import BUILD, ROOT, CommandTest

MADE = BUILD / "cli"
COMPLETIONS = {
    "sinew ani": "animate",
    "sinew rig hero.obj --files-f": "--files-from",
    "sinew rig --names unr": "unreal",
    "sinew rig --body qua": "quadruped",
    "sinew pose --deform sl": "slbs",
    "sinew preview --wir": "--wireframe",
}
FILES = {"sinew rig her": "hero.obj", "sinew rig --motion her": "hero.obj",
         "sinew rig --body her": "hero.obj"}


class ManualTest(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / "hero.obj").touch()

    def test_the_reference_is_up_to_date(self):
        page = (ROOT / "docs/commands.md").read_text()
        self.assertEqual(page.split("-->\n")[1],
                         self.run_program(MADE / "sinew_manual", "markdown").stdout,
                         "run `make reference`")

    def test_the_man_page_is_sound_and_has_what_help_has(self):
        done = self.run_program("groff", "-man", "-ww", "-Tascii", "-P-cbou", MADE / "sinew.1")
        self.assertEqual(done.stderr, "")
        start, *sections = re.split(r"^   sinew (?=\w)", done.stdout, flags=re.MULTILINE)
        commands = re.findall(r"^  (\w+)  ", self.sinew("--help").stdout, re.MULTILINE)
        self.assertEqual([section.split()[0] for section in sections], commands)
        for command, section in zip(commands, sections):
            for option in re.findall(r"--\w[\w-]*", self.sinew(command, "--help").stdout):
                self.assertIn(option, start + section)

    def test_bash(self):
        """Readline itself completes files, when compopt asks it to."""
        wanted = {**COMPLETIONS, **dict.fromkeys(FILES, "-o default"),
                  "sinew rig --names = unr": "unreal", "sinew rig --threads her": "",
                  "sinew rig --asset-root her": "-o dirnames"}
        script = f'source {shlex.quote(str(MADE))}/sinew.bash; compopt() {{ COMPREPLY+=("$*"); }}\n'
        for line in wanted:
            script += (f"COMP_WORDS=({line}) COMP_CWORD={line.count(' ')}; _sinew; "
                       'echo "${COMPREPLY[*]}"\n')
        self.assertEqual(self.run_program("bash", "-c", script).stdout.splitlines(),
                         list(wanted.values()))

    def test_zsh(self):
        wanted = {**COMPLETIONS, **FILES, "sinew rig --threads her": "her"}
        done = self.run_program("zsh", "-f", ROOT / "tests/package/complete.zsh",
                                MADE / "sinew.zsh", *wanted)
        self.assertEqual([line.split()[-1].rstrip("=") for line in done.stdout.splitlines()],
                         list(wanted.values()))

    def test_fish(self):
        wanted = {**COMPLETIONS, **FILES, "sinew rig --threads her": ""}
        script = f"source {shlex.quote(str(MADE))}/sinew.fish\n" + "".join(
            f"echo (complete -C '{line}' | string split -f1 \\t)\n" for line in wanted)
        done = self.run_program("env", f"HOME={self.folder}", "fish", "--no-config", "-c", script)
        self.assertEqual(done.stdout.splitlines(), list(wanted.values()))


if __name__ == "__main__":
    unittest.main()
