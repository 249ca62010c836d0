"""`sinew rig` over many files, and the recipes of docs/batches.md."""

import contextlib
import json
import os
import pty
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from gltf_file import Gltf
from harness import BUILD, SINEW, CommandTest, code_blocks

QUICK = ("--resolution", "16", "--body", "free", "--weights", "rigid")


def post(height):
    """A closed square post as an OBJ: next to no work, and known again by its height."""
    rings = range(9)
    lines = [f"v {x} {height * ring / 8} {z}"
             for ring in rings for x, z in ((0, 0), (0, 1), (1, 1), (1, 0))]
    lines += [f"f {a + 1} {b + 1} {b + 5} {a + 5}" for ring in rings[:-1] for side in range(4)
              for a, b in [(4 * ring + side, 4 * ring + (side + 1) % 4)]]
    return "\n".join([*lines, "f 4 3 2 1", "f 33 34 35 36", ""])


class BatchTest(CommandTest):
    def posts(self, *names):
        for index, name in enumerate(names):
            self.put(name, post(5 + index))
        return list(names)

    def by_input(self, text):
        lines = [json.loads(line) for line in text.splitlines()]
        reports = {line["input"]: line for line in lines}
        self.assertEqual(len(reports), len(lines))
        return reports

    def batch(self, *words, status=0, **options):
        done = self.sinew("rig", "-o", "out/", "--json", *QUICK, *words, status=status, **options)
        return self.by_input(done.stdout)

    def redone(self, *words):
        return sorted(name for name, line in self.batch(*words).items() if not line["skipped"])

    def outputs(self):
        out = self.folder / "out"
        return sorted(str(path.relative_to(out)) for path in out.rglob("*")
                      if path.is_file() and path.parent.name != ".sinew")

    def height(self, report):
        return round(Gltf(self.folder / report["output"]).positions()[:, 1].max())

    def test_a_folder_is_mirrored_and_gives_what_single_runs_give(self):
        self.posts("in/a.obj", "in/deep/er/b.OBJ", "in/.hidden/c.obj", "in/notes.txt")
        (self.folder / "in/loop").symlink_to(".")
        done = self.sinew("rig", "in", "-o", "out/", "--preview", "png", *QUICK)
        self.assertEqual(self.outputs(),
                         ["a.glb", "a.glb.png", "deep/er/b.glb", "deep/er/b.glb.png"])
        self.assertRegex(done.stdout, r"\[\d/2\] in/a.obj: free .* wrote out/a.glb\n")
        self.assertIn("2 done, 0 skipped as finished, 0 failed", done.stdout)
        self.sinew("rig", "in/a.obj", "-o", "alone.glb", *QUICK)
        self.assertEqual((self.folder / "out/a.glb").read_bytes(),
                         (self.folder / "alone.glb").read_bytes())

    def test_results_and_motions_among_the_models_are_not_rigged(self):
        self.run_program(BUILD / "examples/sample", "hero.ply", "--detail", "0.25")
        self.run_program(BUILD / "examples/walk", "walk.glb", "1")
        for skipped in False, True:
            report = self.report("rig", ".", "-o", "out/", "--motion", "walk.glb", "--no-fingers",
                                 "--resolution", "64", "--weights", "rigid", "--format", "dae")
            self.assertEqual((report["output"], report["skipped"]), ("out/hero.dae", skipped))
            self.assertEqual(report["clips"][0]["name"], "walk")

    def test_lists_in_each_form(self):
        names = self.posts("two words.obj", "-dash.obj", "läufer.obj")
        text = '"{}"\r\n\r\n  {}\r \t\n{} '.format(*names)
        for listed in (text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("cp1252"),
                       ("\ufeff" + text).encode("utf-16-be")):
            (self.folder / "list").write_bytes(listed)
            self.assertEqual(sorted(self.batch("--files-from", "list")), sorted(names))
        (self.folder / "list").write_bytes(text.encode("utf-16")[:-1])
        refusal = self.sinew("rig", "--files-from", "list", "-o", "out/", status=1).stderr
        self.assertIn("list: the list begins as UTF-16", refusal)
        names += self.posts("line\nbreak.obj")
        listed = "".join(name + "\0" for name in [*names, names[0]])
        self.assertEqual(sorted(self.batch("--files-from", "-", input=listed)), sorted(names))
        self.assertEqual(len(self.outputs()), 4)

    def test_bad_files_do_not_stop_the_rest(self):
        self.put("a.obj", "v 0 0 0\nf 1 2 3\n")
        os.mkfifo(self.folder / "c.obj")
        reports = self.batch("a.obj", "b.obj", "c.obj", *self.posts("d.obj"), status=1)
        self.assertEqual([name for name in reports if reports[name]["ok"]], ["d.obj"])
        for name, cause in ("a.obj", "line 2"), ("b.obj", "No such file"), ("c.obj", "not a file"):
            self.assertRegex(reports[name]["error"], f"^{name}: .*{cause}")
        self.assertEqual(self.outputs(), ["d.glb"])
        self.posts("a.obj")
        self.assertEqual(self.redone("a.obj", "d.obj"), ["a.obj"])

    def start_long_batch(self, threads, **streams):
        """Returns the batch and its workers, once that many are at work on long files."""
        self.run_program(BUILD / "examples/sample", "a.ply", "--detail", "0.5")
        (self.folder / "b.ply").symlink_to("a.ply")
        words = [SINEW, "rig", "a.ply", "b.ply", "-o", "out/", "--json", "--threads", str(threads),
                 "--resolution", "512"]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        batch = subprocess.Popen(words, cwd=self.folder, text=True, **streams)
        self.addCleanup(batch.wait)
        self.addCleanup(batch.terminate)
        return batch, self.workers_of(batch, threads)

    def workers_of(self, batch, count, apart_from=()):
        children = Path(f"/proc/{batch.pid}/task/{batch.pid}/children")
        while len(workers := set(map(int, children.read_text().split())) - set(apart_from)) < count:
            self.assertIsNone(batch.poll())
            time.sleep(0.002)
        return sorted(workers)

    def test_the_batch_outlives_a_crash(self):
        batch, first = self.start_long_batch(1)
        os.kill(first[0], signal.SIGABRT)
        os.kill(self.workers_of(batch, 1, apart_from=first)[0], signal.SIGKILL)
        reports = self.by_input(batch.communicate()[0])
        self.assertEqual(batch.returncode, 1)
        self.assertIn("a.ply: its process died of signal 6", reports["a.ply"]["error"])
        self.assertIn("b.ply: its process died of signal 9", reports["b.ply"]["error"])

    def test_files_run_side_by_side_show_progress_and_stop_with_the_batch(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        batch, workers = self.start_long_batch(2, stderr=terminal)
        os.close(terminal)
        for worker in workers:
            os.kill(worker, signal.SIGSTOP)
        shown = os.read(screen, 4096)
        batch.terminate()
        for worker in workers:
            os.kill(worker, signal.SIGCONT)
        with contextlib.suppress(OSError):  # which is how a terminal ends
            while more := os.read(screen, 4096):
                shown += more
        self.assertRegex(shown, b"0 of 2 files.*cancelled with 2 files to go")
        self.assertEqual((batch.communicate()[0], batch.returncode), ("", 1))
        self.assertEqual([worker for worker in workers if Path(f"/proc/{worker}").exists()], [])
        self.assertEqual(self.outputs(), [])

    def test_only_what_changed_is_done_again(self):
        names = self.posts("a.obj", "b.obj", "c.obj")
        first = self.batch(*names)
        written = (self.folder / "out/c.glb").stat().st_mtime_ns
        self.assertEqual(self.batch(*names, "--threads", "3"),
                         {name: {**first[name], "skipped": True} for name in names})
        self.put("a.obj", post(20))
        (self.folder / "out/b.glb").unlink()
        self.assertEqual(self.redone(*names), ["a.obj", "b.obj"])
        self.assertEqual((self.height(first["a.obj"]), len(self.outputs())), (20, 3))
        self.assertEqual((self.folder / "out/c.glb").stat().st_mtime_ns, written)
        self.assertEqual(self.redone("c.obj", "--force"), ["c.obj"])
        self.assertEqual(self.redone("c.obj", "--names", "vrm"), ["c.obj"])

    def test_a_project_can_move(self):
        self.posts("here/in/a.obj")
        self.sinew("rig", "here/in", "-o", "here/out/", *QUICK)
        (self.folder / "here").rename(self.folder / "there")
        respelled = self.folder / "there/in/../in/a.obj"
        report = self.report("rig", respelled, "-o", "there/out/", *QUICK)
        self.assertEqual((report["skipped"], report["output"]), (True, "there/out/a.glb"))

    def test_namesakes_never_overwrite_each_other(self):
        names = self.posts("x/hero.obj", "y/hero.obj", "z/Hero.obj", "late/hero.obj", "mine.obj")
        self.put("out/mine.glb", "the user's own")
        self.assertEqual(self.batch(names[0])[names[0]]["output"], "out/hero.glb")
        self.batch(*names[:3])
        self.batch(names[3])
        self.assertEqual(self.redone(*reversed(names)), ["mine.obj"])
        reports = self.batch(*names)
        self.assertEqual([self.height(reports[name]) for name in names], [5, 6, 7, 8, 9])
        self.assertEqual(len({name.lower() for name in self.outputs()}), 6)
        self.assertEqual((self.folder / "out/mine.glb").read_text(), "the user's own")

    def test_companions_of_similar_names_stay_apart(self):
        self.batch(*self.posts("a b.obj", "a_b.obj"), "--format", "gltf")
        self.assertEqual([Path(name).suffix for name in self.outputs()].count(".bin"), 2)

    def test_records_of_version_1_are_honoured_and_newer_ones_refused(self):
        self.posts("hero.obj")
        self.put("out/hero.glb", "stale")
        record = "out/.sinew/f0397c99fd3e0b4d.json"
        self.put(record, '{"version": 2, "input": "../hero.obj"}')
        self.assertIn("newer sinew", self.batch("hero.obj", status=1)["hero.obj"]["error"])
        self.put(record, '{"version": 1, "input": "../hero.obj", "recipe": "0123456789abcdef"}')
        self.assertEqual(self.batch("hero.obj")["hero.obj"]["output"], "out/hero.glb")

    def shard(self, names, part):
        """Missing files are split like any others, and fail at once."""
        listed = "\n".join(names)
        return set(self.batch("--files-from", "-", "--shard", part, input=listed, status=1))

    def test_shards_split_a_list_stably(self):
        names = [f"models/{number}/scene.gltf" for number in range(400)]
        parts = [self.shard(names, f"{index}/4") for index in (1, 2, 3, 4)]
        self.assertEqual(sorted(name for part in parts for name in part), sorted(names))
        self.assertEqual([len(part) for part in parts], [101, 105, 93, 101])  # in every release
        fewer = names[::-3]
        self.assertEqual(self.shard(fewer, "2/4"), parts[1] & set(fewer))

    def test_mistakes_stop_the_batch_before_it_starts(self):
        self.posts("in/a.obj", "in/b.obj")
        (self.folder / "empty").mkdir()
        for words, status, hint in [
            (["in", "-o", "all.glb"], 2, "folder with a slash"),
            (["in/a.obj", "-o", "a.glb", "--shard", "1/2"], 2, "goes with a folder"),
            (["-o", "out/"], 2, "too few files"),
            *((["in", "-o", "out/", "--shard", bad], 2, "I from 1 to N")
              for bad in ("0/2", "3/2", "1", "1/2x")),
            (["in", "-o", "out/", "--preview", "a.png"], 2, "png or gif"),
            (["in", "-o", "out/", "--influences", "9"], 2, "from 1 to 8"),
            (["in", "-o", "out/", "--motion", "none.bvh"], 1, "none.bvh"),
            (["--files-from", "none.txt", "-o", "out/"], 1, "none.txt: cannot read the list"),
            (["empty", "-o", "out/"], 1, "empty: there is no model"),
            (["in", "-o", "in/"], 1, "a folder other than"),
            (["in", "-o", "in/a.obj/"], 1, "cannot write in this folder"),
        ]:
            self.assertEqual(self.sinew("rig", *words, status=status).stderr.count(hint), 1, words)
        self.assertEqual(list(self.folder.rglob("*.glb")), [])

    def run_recipe(self, name, environments):
        """Runs a script of the docs, with a `sinew` that adds the quick options."""
        names = self.posts(*(f"models/{number}/post.obj" for number in range(6)))
        self.put("models.txt", "\n".join(names))
        [script] = [block for block in code_blocks("batches.md", "sh") if f"# {name}\n" in block]
        self.put(name, script)
        with tempfile.TemporaryDirectory() as tools:
            Path(tools, "sinew").write_text(f'#!/bin/sh\nexec "{SINEW}" "$@" {" ".join(QUICK)}\n')
            Path(tools, "sinew").chmod(0o755)
            shared = {**os.environ, "PATH": f"{tools}:{os.environ['PATH']}", "HOME": tools}
            jobs = [subprocess.Popen(["sh", name], cwd=self.folder, env={**shared, **own})
                    for own in environments]
            self.assertEqual({job.wait() for job in jobs}, {0})
        reports = self.by_input("".join(path.read_text() for path in self.folder.glob("*.jsonl")))
        self.assertEqual([self.height(reports[name]) for name in names], [5, 6, 7, 8, 9, 10])

    def test_the_recipe_for_gnu_parallel(self):
        self.run_recipe("parallel.sh", [{}])

    def test_the_recipe_for_slurm(self):
        self.run_recipe("slurm.sh", [{"SLURM_ARRAY_TASK_ID": str(task), "SLURM_CPUS_PER_TASK": "8"}
                                     for task in range(1, 17)])


if __name__ == "__main__":
    unittest.main()
