"""A field for each type of parameter."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from durakit._declaration import Input
from durakit._messages import quoted_text
from durakit._translation import tr
from durakit.app._typed_text import as_text, from_text, kinds, spelt
from durakit.app._widgets import Changed, box, button, control, html, mark, offer, paragraph
from durakit.parameters import Expression, convert
from durakit.units import InputError


class Field:
    """A parameter's inputs, with its help and its error under them."""

    def __init__(self, entry: Input, changed: Changed) -> None:
        self.entry, self.name, self.default = entry, entry.name, entry.default
        self.help = " ".join(f"{note}." for note in entry.notes(choices=not entry.is_menu))
        self.error = ""
        self._changed, self._start = changed, None
        self.note = html()
        self.widget = box("field")

    def state(self) -> Any:
        """What the inputs hold, as it was typed."""
        raise NotImplementedError

    def value(self) -> Any:
        """The parameter's value, or an InputError."""
        return self.state()

    def kept(self) -> Any:
        """What a job keeps of it, as JSON can hold it."""
        return self.state()

    def put(self, kept: Any) -> None:
        """Show what `kept` gave, or a value of the parameter."""
        raise NotImplementedError

    def reset(self) -> None:
        self.put(self._start)

    @property
    def touched(self) -> bool:
        return bool(self.state() != self._start)

    @property
    def differs(self) -> bool:
        """Whether its value is not the default, however it is spelt."""
        try:
            return self.touched and bool(self.value() != self.default)
        except InputError:
            return True

    def show_error(self, message: str, jump: bool = False) -> None:
        """Show an error, or none. With `jump`, the page scrolls to it."""
        self.error = message
        # not translated
        error = paragraph(message, "error jump" if jump else "error")
        self.note.value = error + paragraph(self._change(), "change") + self._about()
        mark(self.widget, "bad", message)
        mark(self.widget, "changed", self._change())

    def _change(self) -> str:
        return tr("Changed from the default.") if self.differs else ""

    def _about(self) -> str:
        return f'<p class="dk-help">{escape(self.help)} <code>{escape(self.name)}</code></p>'

    def _ready(self, *children: Any) -> None:
        self._start = self.state()
        self.widget.children = children
        self.show_error("")

    def _edited(self) -> None:
        try:
            if self.touched:
                self.value()
            self.show_error("")
        except InputError as error:
            self.show_error(with_labels(error, {self.name: self.entry}))
        self._changed()

    def _heading(self) -> Any:
        mark(self.widget, "wide", True)
        return html(f"<h3>{escape(self.entry.heading)}</h3>")


class Single(Field):
    """One input: a tick box, a menu or text."""

    def __init__(self, entry: Input, changed: Changed) -> None:
        super().__init__(entry, changed)
        kind, literal = kinds(entry.type), type(self.default) is not Expression
        options: dict[str, Any] = {"value": self.default}
        if literal and set(kind) == {"bool"} and isinstance(self.default, bool):
            shape, options["indent"] = widgets.Checkbox, False
        elif literal and set(kind) == {"bool", "None"} and self.default in (None, True, False):
            shape, words = widgets.Dropdown, {None: "", True: "yes", False: "no"}
            menu = [(tr("Automatic"), ""), (tr("Yes"), "yes"), (tr("No"), "no")]
            options = {"options": menu, "value": words[self.default]}
        elif literal and entry.is_menu:
            # A user's copy of a lesson may spell its default in another way.
            texts = [*map(as_text, entry.choices)]
            texts = [as_text(self.default)] * (as_text(self.default) not in texts) + texts
            shape, menu = widgets.Dropdown, [(each or tr("Not given"), each) for each in texts]
            options = {"options": menu, "value": as_text(self.default)}
        else:
            lines = self.name == "remarks" or "\n" in str(self.default)
            shape = widgets.Textarea if lines else widgets.Text
            options = {"value": as_text(self.default)} if literal else {"placeholder": self.default}
            mark(self.widget, "wide", lines)
            if "list" in kind:
                self.help = " ".join([self.help, tr("Separate values with semicolons.")]).strip()
        self.input = control(shape, entry.heading, self._edited, **options)
        self._ready(self.input, self.note)

    def state(self) -> Any:
        return self.input.value

    def value(self) -> Any:
        typed = self.state()
        if isinstance(typed, bool):
            return typed
        return convert(self.entry, from_text(self.entry.type, typed))

    def put(self, kept: Any) -> None:
        if isinstance(self.input, widgets.Checkbox):
            self.input.value = bool(kept)
            return
        text = spelt(self.entry.type, kept) if isinstance(kept, list) else as_text(kept)
        text = ("no", "yes")[kept] if isinstance(kept, bool) else text
        if (
            isinstance(self.input, widgets.Dropdown)
            and text not in dict(self.input.options).values()
        ):
            self.input.options += ((text, text),)
        self.input.value = text

    def _change(self) -> str:
        if self.differs and (default := as_text(self.default)):
            return tr("Changed from the default, {default}.", default=default)
        return super()._change()


class Rows(Field):
    """A table of text with a column for each key, to which rows can be added."""

    def __init__(
        self, entry: Input, changed: Changed, keys: Mapping[str, str], rows: Sequence[Mapping]
    ) -> None:
        super().__init__(entry, changed)
        self.keys = dict(keys)
        self.rows: list[dict[str, Any]] = []
        self._head, self._lines = html(), box("rows")
        self._tools = box("tools", [button(tr("Add a row"), self.add)])
        self._removers: dict[int, tuple[Any, Any]] = {}
        for row in rows:
            self._append(row)
        self._draw()
        self._ready(self._heading(), self._lines, self._tools, self.note)

    def state(self) -> list[dict[str, str]]:
        rows = ({k: cell.value.strip() for k, cell in row.items()} for row in self.rows)
        filled = ({key: text for key, text in row.items() if text} for row in rows)
        return [row for row in filled if row]

    def put(self, kept: Any) -> None:
        self.rows, self._removers = [], {}
        for row in kept or [{}]:
            self._append(row)
        self._draw()
        self._edited()

    def add(self) -> None:
        self._append({})
        self._draw()

    def remove(self, row: dict[str, Any]) -> None:
        self.rows = [each for each in self.rows if each is not row]
        self._draw()
        self._edited()

    def _cell(self, key: str, value: Any = None) -> Any:
        text, known = as_text(value), self.entry.keys.get(key)
        if known and known.choices:
            menu = list(dict.fromkeys(["", *map(as_text, known.choices), text]))
            return control(widgets.Dropdown, "", self._edited, "cell", options=menu, value=text)
        return control(widgets.Text, "", self._edited, "cell", value=text)

    def _append(self, values: Mapping[str, Any]) -> None:
        row = {key: self._cell(key, values.get(key)) for key in self.keys}
        self.rows.append(row)
        self._removers[id(row)] = box("line"), button("", lambda: self.remove(row), "remove")

    def _draw(self) -> None:
        titles = "".join(f"<span>{escape(label)}</span>" for label in self.keys.values())
        self._head.value = f'<div class="dk-line">{titles}<i></i></div>' if self.rows else ""
        lines = []
        for number, row in enumerate(self.rows, 1):
            line, remover = self._removers[id(row)]
            for key, cell in row.items():
                cell.description = tr("{keys}, row {number}", keys=self.keys[key], number=number)
            remover.description = remover.tooltip = tr("Remove row {number}", number=number)
            line.children = [*row.values(), remover]
            lines.append(line)
        self._lines.children = [self._head, *lines]


class Pairs(Rows):
    """A mapping: a name and a value on each row."""

    def __init__(self, entry: Input, changed: Changed) -> None:
        rows = [{"name": k, "value": v} for k, v in (entry.default or {}).items()]
        super().__init__(entry, changed, {"name": tr("Name"), "value": tr("Value")}, rows or [{}])
        mark(self.widget, "pairs", True)

    def put(self, kept: Any) -> None:
        if isinstance(kept, dict):
            kind = kinds(self.entry.type)["dict"]
            kept = [{"name": name, "value": spelt(kind, each)} for name, each in kept.items()]
        super().put(kept)

    def value(self) -> dict[str, Any]:
        pairs: dict[str, Any] = {}
        for row in self.state():
            if len(row) < 2:
                raise InputError(tr("Each row needs both a name and a value."), code="missing")
            if row["name"] in pairs:
                raise InputError(
                    tr("“{row}” is given twice. Keep one.", row=row["name"]), code="conflict"
                )
            try:
                pairs[row["name"]] = from_text(kinds(self.entry.type)["dict"], row["value"])
            except InputError as error:
                raise InputError(f"{row['name']}: {error}", code=error.code) from None
        return pairs


class Records(Rows):
    """A list of mappings, with a column for each key that is in use."""

    def __init__(self, entry: Input, changed: Changed) -> None:
        rows = entry.default or []
        used = [key for row in rows for key in row]
        self._labels = {key: key for key in used} | {k: c.heading for k, c in entry.keys.items()}
        shown = {key: self._labels[key] for key in used} or self._labels or {"name": tr("Name")}
        super().__init__(entry, changed, shown, rows)
        # A cell keeps the kind of value that its column has in the default.
        self._texts = {"name", *(k for row in rows for k, v in row.items() if isinstance(v, str))}
        if self._labels:
            self.help = tr("One to a row. An empty cell takes the default.")
            self.more = control(widgets.Dropdown, tr("Add a column"), self._chosen, "inline")
            self._offer()
        else:
            self.more = control(widgets.Text, tr("Add a column"), self._chosen, "inline")
            self.more.continuous_update = False
        self._tools.children += (self.more,)
        self.show_error("")

    def put(self, kept: Any) -> None:
        self.keys |= {key: self._labels.get(key, key) for row in kept or [] for key in row}
        super().put(kept)
        if self._labels:
            self._offer()

    def value(self) -> list[dict[str, Any]]:
        return [
            {key: self._read(number, key, text) for key, text in row.items()}
            for number, row in enumerate(self.state(), 1)
        ]

    def _read(self, number: int, key: str, text: str) -> Any:
        try:
            return text if key in self._texts else from_text("Any", text)
        except InputError as error:
            raise InputError(
                tr(
                    "{keys}, row {number}: {error}", keys=self.keys[key], number=number, error=error
                ),
                code=error.code,
            ) from None

    def _offer(self) -> None:
        offer(self.more, tr("Choose…"), (v for k, v in self._labels.items() if k not in self.keys))

    def _chosen(self) -> None:
        if not (label := (self.more.value or "").strip()):
            return
        key = next((k for k, v in self._labels.items() if v == label), label)
        self.keys[key] = label
        for row in self.rows:
            row.setdefault(key, self._cell(key))
        self._draw()
        self.more.value = ""
        if self._labels:
            self._offer()


def with_labels(error: InputError, entries: Mapping[str, Input]) -> str:
    """An error's text, with each parameter called by its field's label.

    A name such as `unit` is a plain word too, so it counts only where it opens its own error.
    """

    def label(found: re.Match[str]) -> str:
        name = found[0]
        is_name = "_" in name or (name == error.parameter and not found.start())
        return quoted_text(entries[name].heading) if is_name and name in entries else name

    return re.sub(r"(?<![\w/.'\"“])\w+(?![\w'\"”]|\.\w)", label, str(error))


def field_for(entry: Input, changed: Changed) -> Field:
    """The field that suits a parameter's type and default."""
    kind, default = kinds(entry.type), entry.default
    if "dict" in kind and isinstance(default, dict | None):
        return Pairs(entry, changed)
    if "list" in kind and isinstance(default, list | None):
        rows = default or []
        if all(isinstance(row, dict) for row in rows) and (rows or "dict" in kinds(kind["list"])):
            return Records(entry, changed)
    return Single(entry, changed)
