"""A pseudo-language: English with every letter accented, so that what escapes it shows."""

import ast
import io
import re

from babel.messages import pofile

from durakit.locale._template import template

_ACCENTED = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "áƀçðéƒĝĥíĵķĺɱñóþɋŕšţúṽŵẋýžÁƁÇÐÉƑĜĤÍĴĶĹṀÑÓÞɊŔŠŢÚṼŴẊÝŽ",
)
# Placeholders, mathematics, tags and entities are no words.
_KEPT = r"(\{\w*\}|\$[^$]*\$|</?\w+[^>]*>|&\w+;|%\(\w+\)s)"
_WORD = re.compile(r"(?<![\w.\\/-])[A-Za-z][a-z]{3,}(?![\w/]|\.\w|-\d)")
# The kit shows these as they are typed, in any language.
NAMES = {"durakit", "Python", "None", "True", "False", "null", "true", "false", "erfc"}
# Authors, whose names label models and curves.
NAMES |= {"Arrhenius", "Bayes", "Duprat", "Fick", "Freundlich", "Gumbel", "Jeffrey", "Langmuir"}
NAMES |= {"Papadakis", "Saetta", "Sobol", "Tuutti", "Weibull", "Wiener"}


def accented(text):
    parts = re.split(_KEPT, text)
    return "".join(part if n % 2 else part.translate(_ACCENTED) for n, part in enumerate(parts))


def catalogue():
    """The .po file of the pseudo-language."""
    whole = template()
    whole.locale = "en"
    for message in (message for message in whole if message.id):
        texts = message.id
        message.string = accented(texts) if isinstance(texts, str) else tuple(map(accented, texts))
    content = io.BytesIO()
    pofile.write_po(content, whole, width=0)
    return content.getvalue()


def escaped(texts, allowed=()):
    """The texts that hold an English word, each with those words."""
    words = {text: set(_WORD.findall(re.sub(r"\$[^$]*\$", "", text))) for text in texts}
    return {text: left for text, found in words.items() if (left := found - NAMES - set(allowed))}


def words_in(*things):
    return set(re.findall(r"[A-Za-z]+", " ".join(map(str, things))))


def translated_cell(source, kept):
    """A cell of a notebook with its own sentences and labels accented, as a translated copy has.

    A text is one that has a space or starts with a capital and a small letter, or is given as a
    label. `kept` are values, such as choices, which are the same in every language.
    """

    class Accent(ast.NodeTransformer):
        def visit_Subscript(self, node):  # a key of the library's
            node.value = self.visit(node.value)
            return node

        def visit_JoinedStr(self, node):
            for part in node.values:
                if isinstance(part, ast.Constant):
                    part.value = accented(part.value)
                else:
                    part.value = self.visit(part.value)
            return node

        def visit_keyword(self, node):
            if "label" in (node.arg or "") and isinstance(node.value, ast.Constant):
                node.value.value = accented(node.value.value)
                return node
            return self.generic_visit(node)

        def visit_Constant(self, node):
            is_text = isinstance(node.value, str) and re.search(r"\w \w|^[A-Z][a-z]{2}", node.value)
            if is_text and node.value not in kept:
                node.value = accented(node.value)
            return node

    return ast.unparse(Accent().visit(ast.parse(source)))
