"""No stale result in a notebook: a cell is right, or says to run all cells.

After each cell, every variable that it assigned is given its provenance: the values of the inputs
that it was computed from. A cell that reads a variable whose inputs have since changed is refused.
"""

import ast
import builtins
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from IPython.core.error import InputRejected
from IPython.core.getipython import get_ipython

from durakit._messages import RUN_ALL, Message, listed
from durakit._translation import tr
from durakit.blocks import strict
from durakit.display._cells import assignments, cells_above, is_injected
from durakit.display._dataflow import Statement, statements
from durakit.units import InputError

_ALL_INPUTS = "current_inputs"  # the function that reads them all


class StaleError(InputError, InputRejected):
    """Raised in place of a result that would not follow from the notebook's inputs."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


@dataclass
class _Provenance:
    inputs: set[tuple[str, str]] = field(default_factory=set)  # each name with its fingerprint
    reads_when_called: set[str] = field(default_factory=set)

    def __or__(self, other: "_Provenance") -> "_Provenance":
        called = self.reads_when_called | other.reads_when_called
        return _Provenance(self.inputs | other.inputs, called)


@dataclass
class _Cell:
    source: str
    variables: dict[str, Any]  # as the cell found them
    inputs: dict[str, str]  # likewise
    statements: list[Statement] = field(default_factory=list)
    provenance: _Provenance = field(default_factory=_Provenance)


class Tracker:
    """Follows the cells of one IPython shell, through its events. `track` makes it."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._start()

    def _start(self) -> None:
        self._provenance: dict[str, _Provenance] = {}
        self._inputs: set[str] = set()
        self._input_cells: list[set[tuple[str, bool]]] = []
        self._check: Callable[[], dict[str, Any]] = dict
        self._invalid: InputError | None = None
        self._begun = self._declared = False
        self._reassigned: set[str] = set()  # inputs that another cell than their own has changed
        self._first_runs: dict[str, dict[str, str]] = {}  # each cell's inputs, since `begin`
        *earlier, source = self._shell.user_ns["In"]
        self._cells_run = len(earlier)
        for statement in (each for cell in earlier for each in statements(cell)):
            self._provenance |= dict.fromkeys(statement.assigns, _Provenance())
        self._cell: _Cell | None = _Cell(source, {}, {}, statements(source)) if source else None

    def begin(
        self, names: Iterable[str], check: Callable[[], dict[str, Any]], declared: bool
    ) -> dict[str, Any]:
        """Watch the inputs of these names. `check` returns them converted, or raises.

        `declared` is true in a lesson, where an input may be assigned in one cell only.
        """
        variables = self._shell.user_ns
        self._inputs |= set(names)
        self._check, self._declared = check, declared
        self._reassigned.clear()
        self._first_runs.clear()
        history = [] if self._begun else variables["In"][:-1]
        for cell in (assignments(source) for source in history if not is_injected(source)):
            if self._inputs & {name for name, _ in cell}:
                self._input_cells.append(cell)
                self._inputs |= {name for name, _ in cell}  # a user's copy may have more
        variables.update(values := self._checked())
        now = self._fingerprints()
        if self._cell:
            self._cell.inputs, self._cell.variables = now, dict(variables)
        if self._invalid:
            raise self._invalid
        for source in history:  # these ran before the inputs were known
            self._record(_Cell(source, {}, now, statements(source)), now, success=False)
        self._begun = True
        return values

    def pre_run_cell(self, info: Any) -> None:
        if len(history := self._shell.user_ns["In"]) < self._cells_run:  # the shell was reset
            self._start()
        self._cells_run = len(history)
        self._cell = _Cell(info.raw_cell, dict(self._shell.user_ns), self._fingerprints())

    def visit(self, tree: ast.Module) -> ast.Module:
        """As an AST transformer, which is IPython's one way to refuse a cell. Changes nothing."""
        if cell := self._cell:
            found = statements(tree)
            self._refuse_if_stale(cell, found)
            cell.statements += found
        return tree

    def post_run_cell(self, result: Any) -> None:
        cell, self._cell = self._cell, None
        if not cell:
            return
        own = self._is_input_cell(cell.source)
        changed = {n for n, value in self._fingerprints().items() if value != cell.inputs.get(n)}
        assigned = self._inputs & {name for each in cell.statements for name in each.assigns}
        self._reassigned = self._reassigned - assigned if own else self._reassigned | changed
        if changed or assigned:
            values = self._checked()
            # A user's own notebook may well turn a list into an array.
            self._shell.user_ns.update(values if own or self._declared else {})
        self._record(cell, self._fingerprints(), bool(result and result.success))

    def guard(self) -> Callable[[], Message | None]:
        """A function that gives advice whenever the cell that is now running has gone stale."""
        cell = self._cell or _Cell("", {}, {})

        def advice() -> Message | None:
            now = self._fingerprints()
            called = self._reached(cell.provenance.reads_when_called, self._provenance)
            inputs = cell.provenance.inputs | self._provenance_of(called, now).inputs
            error = self._staleness(cell, {name for name, was in inputs if was != now.get(name)})
            return Message(error.code, str(error)) if error else None

        return advice

    def _refuse_if_stale(self, cell: _Cell, found: list[Statement]) -> None:
        """Raise if the cell would read a refused input, a stale result or a skipped cell's name."""
        now, variables = self._fingerprints(), self._shell.user_ns
        self._first_runs.setdefault(cell.source, now)
        provenance = dict(self._provenance)
        taken, assigned, overwritten = set[str](), set[str](), set[str]()
        for statement in found:
            names = self._reached(_reads(statement), provenance) - assigned
            taken |= names
            # As in `cover_mm = 20`, followed by a result that was computed from the old cover.
            sources = {name for name, _ in self._provenance_of(names, {}).inputs}
            overwritten |= sources & assigned
            assigned |= statement.assigns | (statement.mutates & self._inputs)
            provenance |= dict.fromkeys(statement.assigns, _called_by(statement))
        inputs = self._provenance_of(taken, now).inputs
        if (bad := self._invalid) and inputs and not self._is_deliberate(cell, bad.parameter):
            begins = any("begin" in each.reads | each.methods for each in found)
            if not (begins or self._is_input_cell(cell.source)):
                advice = (
                    ""
                    if isinstance(bad, StaleError)
                    else " ".join(["", tr("Correct it."), tr(RUN_ALL)])
                )
                raise StaleError(f"{bad}{advice}", code=bad.code, parameter=bad.parameter)
        if overwritten and self._declared:
            raise _changed(overwritten, elsewhere=True)
        if error := self._staleness(cell, {name for name, was in inputs if was != now.get(name)}):
            raise error
        if missing := taken - variables.keys() - self._provenance.keys() - vars(builtins).keys():
            above = cells_above(cell.source, variables, or_all=True)
            code = (self._shell.transform_cell(source) for source, _ in above)
            missing &= {name for each in code for s in statements(each) for name in s.assigns}
        if missing:
            raise skipped(missing)

    def _staleness(self, cell: _Cell, names: set[str]) -> StaleError | None:
        names = {name for name in names if not self._is_deliberate(cell, name)}
        return _changed(names, bool(names & self._reassigned)) if names else None

    def _is_deliberate(self, cell: _Cell, name: str) -> bool:
        """A user's own notebook may change an input on its way down, and compare the results."""
        now = self._fingerprints()
        as_before = self._first_runs.get(cell.source, cell.inputs).get(name) == now.get(name)
        return not self._declared and name in self._reassigned and as_before

    def _record(self, cell: _Cell, now: dict[str, str], success: bool) -> None:
        """Give a provenance to each variable that the cell has assigned or changed."""
        variables, inputs = self._shell.user_ns, dict(cell.inputs)
        rebound = {n for n, value in variables.items() if value is not cell.variables.get(n, self)}

        def mark(name: str, new: _Provenance, afresh: bool) -> None:
            new = new | (_Provenance() if afresh else self._provenance.get(name, _Provenance()))
            # A new value of an input is not stale for having been made from the old one.
            new.inputs = {each for each in new.inputs if each[0] != name}
            self._provenance[name] = new

        for statement in cell.statements:
            names = self._reached(_reads(statement), self._provenance)
            provenance = self._provenance_of(names, inputs) | _called_by(statement)
            cell.provenance |= provenance
            # After a failure nobody knows how far the cell got, so what was stale stays so.
            for name in statement.assigns if success else statement.assigns & rebound:
                mark(name, provenance, afresh=success)
            for name in statement.mutates & variables.keys():
                if not isinstance(variables[name], ModuleType):
                    mark(name, provenance, afresh=False)
            inputs |= {name: now[name] for name in (statement.assigns | statement.mutates) & {*now}}
        if cell.variables:  # by `exec`, a magic, or a function's `global`
            for name in rebound.difference(now, *(each.assigns for each in cell.statements)):
                mark(name, cell.provenance, afresh=success)

    def _reached(self, names: set[str], provenance: Mapping[str, _Provenance]) -> set[str]:
        """`names`, and all that the functions among them read in their turn."""
        reached: set[str] = set()
        while names := names - reached:
            reached |= names
            known = [provenance[name] for name in names if name in provenance]
            names = {name for each in known for name in each.reads_when_called}
        return reached | (self._inputs if _ALL_INPUTS in reached else set())

    def _provenance_of(self, names: set[str], inputs: dict[str, str]) -> _Provenance:
        total = _Provenance({(name, inputs[name]) for name in names & inputs.keys()})
        for name in names & self._provenance.keys():
            total |= self._provenance[name]
        return total

    def _checked(self) -> dict[str, Any]:
        try:
            values, self._invalid = self._check(), None
        except InputError as error:
            values, self._invalid = {}, error
        return values

    def _fingerprints(self) -> dict[str, str]:
        """Each input's value as text, in which 40 and 40.0 are the same."""
        variables = self._shell.user_ns
        texts = {name: json.dumps(strict(variables[name])) for name in self._inputs & {*variables}}
        numbers: Any = {"parse_int": str, "parse_float": lambda text: text.removesuffix(".0")}
        return {name: repr(json.loads(text, **numbers)) for name, text in texts.items()}

    def _is_input_cell(self, source: str) -> bool:
        """Cells have no name that lasts, but one that was edited keeps most of its lines."""
        own = assignments(source)
        return any(len(own & cell) > len(cell) / 2 for cell in self._input_cells)


def track(shell: Any) -> Tracker:
    """The shell's tracker, which starts at the first call."""
    if not (tracker := _tracker_of(shell)):
        tracker = Tracker(shell)
        shell.ast_transformers.append(tracker)
        shell.events.register("pre_run_cell", tracker.pre_run_cell)
        shell.events.register("post_run_cell", tracker.post_run_cell)
    return tracker


def guard() -> Callable[[], Message | None]:
    """For a widget of the running cell: a function that gives advice if that cell is stale."""
    tracker = _tracker_of(get_ipython())
    return tracker.guard() if tracker else lambda: None


def skipped(names: Iterable[str]) -> StaleError:
    """The error for variables that a cell above should have set."""
    message = tr(
        "A cell above was skipped or has failed: the one that sets {names}.", names=min(names)
    )
    return StaleError(f"{message} {tr(RUN_ALL)}", code="cell_skipped")


def _changed(names: set[str], elsewhere: bool) -> StaleError:
    message = tr(
        "The inputs changed ({names}), so the results are out of date.", names=listed(sorted(names))
    )
    if elsewhere:  # running all cells would only repeat the change
        message += " " + tr("Change an input in the cells of inputs, and in no other cell.")
    code = "inputs_reassigned" if elsewhere else "inputs_changed"
    return StaleError(f"{message} {tr(RUN_ALL)}", code=code, parameter=min(names))


def _tracker_of(shell: Any) -> Tracker | None:
    found = getattr(shell, "ast_transformers", ())
    return next((each for each in found if isinstance(each, Tracker)), None)


def _reads(statement: Statement) -> set[str]:
    return statement.reads | (statement.methods & {_ALL_INPUTS})


def _called_by(statement: Statement) -> _Provenance:
    return _Provenance(set(), statement.reads_when_called | (statement.methods & {_ALL_INPUTS}))
