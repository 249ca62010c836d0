"""The base of operators that run the command: in the background from a button, where Esc cancels
them, and to their end from a script."""

import tempfile
from pathlib import Path
from typing import Generator

from bpy.types import Context, Event, Operator

from . import command
from .command import Arguments, Report
from .problem import Problem
from .scene import leave_modes
from .state import preferred_command

# Yields the arguments for each call of the command, and is sent its report. Changes the scene only
# after the last call, so that a failure leaves nothing half done. Returns a line for the user.
Steps = Generator[Arguments, Report, str]

POLL_SECONDS = 0.05
VIEW_EVENTS = {"MIDDLEMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE", "TRACKPADPAN", "TRACKPADZOOM"}


class Task(Operator):
    bl_options = {"REGISTER", "UNDO"}

    def steps(self, context: Context, folder: Path) -> Steps:
        """`folder` is for scratch files."""
        raise NotImplementedError

    def warn(self, message: str | None) -> None:
        if message:
            self._warnings.append(message)

    def execute(self, context: Context) -> set[str]:
        outcome = self._begin(context)
        while not outcome:
            outcome = self._advance()
        return outcome

    def invoke(self, context: Context, _event: Event) -> set[str]:
        outcome = self._begin(context)
        if outcome:
            return outcome
        self._timer = context.window_manager.event_timer_add(POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)
        context.window.cursor_modal_set("WAIT")
        context.workspace.status_text_set(f"{self.bl_label}: working. Esc cancels")
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        """Lets the view move meanwhile, but nothing that could change the objects at work."""
        if event.type == "ESC":
            self.cancel(context)
            return {"CANCELLED"}
        if event.type == "TIMER" and self._run and self._run.has_ended():
            outcome = {"CANCELLED"}
            try:
                outcome = self._advance()
            finally:
                if outcome:
                    self._leave_window(context)
            return outcome or {"RUNNING_MODAL"}
        return {"PASS_THROUGH"} if event.type in VIEW_EVENTS else {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        self._end()
        self._leave_window(context)

    def _begin(self, context: Context) -> set[str]:
        leave_modes(context)
        self._warnings: list[str] = []
        self._run: command.Run | None = None
        self._preferred = preferred_command(context)
        self._scratch = tempfile.TemporaryDirectory(prefix="sinew-")
        self._steps = self.steps(context, Path(self._scratch.name))
        return self._advance()

    def _advance(self) -> set[str]:
        """Waits for the call that is under way, and starts the next. Empty unless that was all."""
        try:
            if self._run:
                report = self._run.report()
                self._warnings += report["warnings"]
                arguments = self._steps.send(report)
            else:
                arguments = next(self._steps)
            self._run = command.Run(command.find(self._preferred), arguments,
                                    Path(self._scratch.name))
            return set()
        except StopIteration as done:
            self._end()
            self.report({"INFO"}, done.value)
            # The status bar shows the last report.
            for warning in dict.fromkeys(self._warnings):
                self.report({"WARNING"}, warning)
            return {"FINISHED"}
        except (Problem, OSError) as problem:
            self._end()
            self.report({"ERROR"}, str(problem))
            return {"CANCELLED"}

    def _end(self) -> None:
        if self._run:
            self._run.stop()
        self._steps.close()
        self._scratch.cleanup()

    def _leave_window(self, context: Context) -> None:
        context.window_manager.event_timer_remove(self._timer)
        context.window.cursor_modal_restore()
        context.workspace.status_text_set(None)
        for area in context.screen.areas:
            area.tag_redraw()
