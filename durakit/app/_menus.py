"""The menus that say how to read a table: its sheets, its rows and its columns."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets

from durakit._declaration import Input
from durakit._translation import tr
from durakit.app._fields import Field
from durakit.app._widgets import Changed, box, control, html, mark, offer, paragraph
from durakit.data.question import Question
from durakit.studies._structure.file_settings import paths_in

_REPEATED = ("cover", "carbonation", "chloride")  # quantities that may fill several columns


class Sheets:
    """A tick box for each sheet of a workbook, of which one or `several` can be ticked."""

    def __init__(self, changed: Changed, several: bool) -> None:
        self.boxes: dict[str, Any] = {}
        self._changed, self._several = changed, several
        self.widget = box("tools sheets hidden")  # not translated

    def chosen(self) -> list[str]:
        return [title for title, each in self.boxes.items() if each.value]

    def put(self, titles: Sequence[str]) -> None:
        self.offer(titles)
        for title in titles:
            self.boxes[title].value = True

    def offer(self, titles: Sequence[str]) -> None:
        if set(titles) - self.boxes.keys():
            self.boxes = {
                title: self.boxes.get(title)
                or control(widgets.Checkbox, title, partial(self._ticked, title), indent=False)
                for title in dict.fromkeys([*titles, *self.boxes])
            }
            heading = html(paragraph(tr("Sheets to read"), "label"))
            about = html(paragraph(tr("Several sheets make one survey.") * self._several))
            self.widget.children = [heading, *self.boxes.values(), about]
            mark(self.widget, "hidden", False)

    def _ticked(self, title: str) -> None:
        if self.boxes[title].value and not self._several:
            for other in set(self.chosen()) - {title}:
                self.boxes[other].value = False
        self._changed()


class RowFilter:
    """Pairs of menus, of a column and of a value to keep. `start` is a value of `where`."""

    def __init__(self, changed: Changed, start: Mapping[str, Any] | None = None) -> None:
        self.rows: list[tuple[Any, Any]] = []
        self._values: Mapping[str, list[str]] = {}
        self._changed, self._quiet = changed, False
        self.widget = box("pairs-of-menus wide")  # not translated
        self.put(start or {})

    def put(self, where: Mapping[str, Any]) -> None:
        self.rows, self.widget.children = [], ()
        for column, wanted in where.items():
            for value in wanted if isinstance(wanted, list) else [wanted]:
                self._append(column, str(value))
        self.offer(self._values)

    def chosen(self) -> dict[str, Any]:
        kept: dict[str, list[str]] = {}
        for column, value in self.rows:
            if column.value and value.value:
                kept.setdefault(column.value, []).append(value.value)
        return {name: each if len(each) > 1 else each[0] for name, each in kept.items()}

    def offer(self, values: Mapping[str, list[str]]) -> None:
        """Offer these columns, each with its values, and keep one row free."""
        self._values, self._quiet = values, True
        if all(column.value and value.value for column, value in self.rows):
            self._append("", "")
        for column, value in self.rows:
            offer(column, tr("All rows") if column is self.rows[0][0] else tr("No other"), values)
            offer(value, tr("Choose…"), values.get(column.value, []))
            value.disabled = not column.value
        self._quiet = False

    def _append(self, name: str, wanted: str) -> None:
        def chosen(reset: bool) -> None:
            if not self._quiet:
                if reset and value.value:
                    value.value = ""
                self.offer(self._values)
                self._changed()

        more = f" ({len(self.rows) + 1})" * bool(self.rows)
        labels = tr("Keep rows by column") + more, tr("Value to keep") + more
        column = control(widgets.Dropdown, labels[0], lambda: chosen(True), options=[name])
        value = control(widgets.Dropdown, labels[1], lambda: chosen(False), options=[wanted])
        self.rows.append((column, value))
        self.widget.children += (column, value)


class Where(Field):
    """The parameter `where`, in a notebook whose files have no settings of their own."""

    def __init__(self, entry: Input, changed: Changed) -> None:
        super().__init__(entry, changed)
        self.help = tr("Choose a column twice to keep two of its values.")
        self.filter = RowFilter(self._edited, self.default)
        self._ready(self._heading(), self.filter.widget, self.note)

    def state(self) -> dict[str, Any]:
        return self.filter.chosen()

    def put(self, kept: Any) -> None:
        self.filter.put(kept or {})
        self._edited()


class _Asked:
    """A reader's question, with the `menu` that answers it.

    Where the readings may fill several of its columns, `more` has a tick box for each.
    """

    def __init__(self, menu: Any, changed: Changed) -> None:
        self.menu, self._changed = menu, changed
        self.more: dict[str, Any] = {}
        self._why, self._others = html(), box("tools sheets hidden")  # not translated
        self.widget = box("question", [self._why, menu, self._others])

    def put(self, question: Question) -> None:
        self._why.value = paragraph(question.why, "why")
        if question.quantity == "count":
            hint = tr("In this form, say so by choosing the column of the readings below.")
            self._why.value += paragraph(hint, "why")
        self.offer(question.choices, question.quantity in _REPEATED)

    def offer(self, choices: Sequence[str], several: bool) -> None:
        offer(self.menu, tr("Choose…"), choices)
        if several and len(choices) > 1:
            for header in (each for each in choices if each not in self.more):
                self.more[header] = control(widgets.Checkbox, header, self._changed, indent=False)
            heading = html(paragraph(tr("Tick any other column that holds readings too:"), "why"))
            self._others.children = [heading, *self.more.values()]

    def follow(self) -> None:
        mark(self._others, "hidden", not (self.more and self.menu.value))
        for header, each in self.more.items():
            mark(each, "hidden", header == self.menu.value)


class ColumnNames:
    """A menu of headers for each quantity, and one more for each question that a reader asked.

    `labels` names the quantities. A question stays once it is answered, so the answer can change.
    """

    def __init__(self, labels: Mapping[str, str], changed: Changed) -> None:
        self.chosen: dict[str, str] = {}
        self.menus: dict[str, Any] = {}
        self.questions: dict[str, _Asked] = {}
        self._labels, self._changed, self._quiet = labels, changed, False
        self.widget, self.asked = box("grid wide"), box("stack hidden")  # not translated

    @property
    def named(self) -> dict[str, str | list[str]]:
        """The value of `columns`."""
        named: dict[str, str | list[str]] = {}
        for quantity, first in self.chosen.items():
            boxes = self.questions[quantity].more if quantity in self.questions else {}
            more = [header for header, each in boxes.items() if each.value and header != first]
            named[quantity] = [first, *more] if more else first
        return named

    def put(self, named: Mapping[str, str | list[str]]) -> None:
        """Several headers for one quantity show as the answer to a question."""
        self._quiet = True
        for quantity, headers in ((q, paths_in(each)) for q, each in named.items() if each):
            self.chosen[quantity] = headers[0]
            if len(headers) > 1:
                (question := self._question(quantity)).offer(headers, several=True)
                for header in headers[1:]:
                    question.more[header].value = True
        self._follow()

    def offer(self, headers: Sequence[str]) -> None:
        self._quiet = True
        for quantity, label in self._labels.items():
            if quantity not in self.menus:
                title = tr("Column for {quantity}", quantity=tr(label))
                self.menus[quantity] = self._menu(quantity, title)
            offer(self.menus[quantity], tr("Automatic"), headers)
        self.widget.children = list(self.menus.values())
        self._follow()

    def ask(self, question: Question | None) -> None:
        """Show the reader's open question, if it has one, and those that were answered."""
        self._quiet, asked = True, ""
        if question:
            # The reader of design options calls a quantity by its label.
            keys = {label.replace(" ", "_"): key for key, label in self._labels.items()}
            asked = keys.get(question.quantity, question.quantity)
            self._question(asked).put(question)
        for quantity, each in self.questions.items():
            mark(each.widget, "answered", quantity != asked)
        shown = [each.widget for q, each in self.questions.items() if q in (asked, *self.chosen)]
        self.asked.children = shown
        mark(self.asked, "hidden", not shown)
        self._follow()

    def _question(self, quantity: str) -> _Asked:
        if quantity not in self.questions:
            label = tr(self._labels.get(quantity, quantity.replace("_", " ")))
            menu = self._menu(quantity, tr("Which column holds the {quantity}?", quantity=label))
            self.questions[quantity] = _Asked(menu, self._changed)
        return self.questions[quantity]

    def _menu(self, quantity: str, title: str) -> Any:
        def chosen() -> None:
            if not self._quiet:
                answers = self.chosen | {quantity: menu.value}
                self.chosen = {each: header for each, header in answers.items() if header}
                self._follow()
                self._changed()

        menu = control(widgets.Dropdown, title, chosen)
        return menu

    def _follow(self) -> None:
        """Both menus of a quantity show what was chosen in either."""
        self._quiet = True
        asking = ((quantity, each.menu) for quantity, each in self.questions.items())
        for quantity, menu in [*self.menus.items(), *asking]:
            header = self.chosen.get(quantity, "")
            offer(menu, menu.options[0][0], [*(value for _, value in menu.options), header])
            menu.value = header
        for each in self.questions.values():
            each.follow()
        self._quiet = False
