"""Every `cpp` block of the README and the manual compiles. They share one unit, and so each model's instantiation."""

import os
import re
import subprocess
import unittest

from programs import BUILD, ROOT

BLOCK = re.compile(r"^```cpp\n(.*?)^```", re.MULTILINE | re.DOTALL)
INCLUDE = re.compile(r"^#include.*", re.MULTILINE)
DEFINITION = re.compile(r"^(template\b|namespace\b|(?!if|for|while)\w[\w:<>&, ]* \w+\([^=;]*\) \{)", re.MULTILINE)


def blocks(page):
    text = page.read_text()
    for match in BLOCK.finditer(text):
        line = text.count("\n", 0, match.start(1)) + 1
        yield f'#line {line} "{page}"\n{match[1]}'


def unit(pages):
    includes, bodies = ["#include <meniscus/meniscus.hpp>"], []
    for number, page in enumerate(pages):
        definitions, statements = [], []
        for block in blocks(page):
            includes += INCLUDE.findall(block)
            (definitions if DEFINITION.search(block) else statements).append(INCLUDE.sub("", block))
        bodies += [f"namespace page_{number} {{ using namespace meniscus;"]
        bodies += [f"namespace block {{\n{block}" for block in definitions]
        bodies += ["void page(any_simulation& flow) {", *(f"{{\n{block}" for block in statements)]
        bodies += ["}" * (len(definitions) + len(statements) + 2)]
    return "\n".join(includes + bodies)


class Manual(unittest.TestCase):
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]

    def test_code_compiles(self):
        # The README's program comes first, so it has only the headers that it includes itself.
        program = next(blocks(self.pages[0]))
        self.assertIn("int main(", program)
        self.assertLess(program.count("\n"), 31)
        flags = (BUILD / "flags.txt").read_text().splitlines() + ["-DMENISCUS_WITH_RUNTIME", "-DMENISCUS_WITH_COMMON_MODELS"]
        command = [os.environ.get("MENISCUS_CXX", "g++"), *flags, "-w", "-fsyntax-only", "-x", "c++", "-"]
        done = subprocess.run(command, input=program + unit(self.pages), capture_output=True, text=True)
        causes = re.findall(r".*(?:error|required from here).*", done.stderr)
        self.assertEqual(done.returncode, 0, "\n".join(line[:400] for line in causes))

    def test_links_lead_somewhere(self):
        for page in [*self.pages, ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md", ROOT / "examples/README.md"]:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
            for target in re.findall(r"\]\((?!https?:)([^)#\s]+)", prose):
                with self.subTest(page=page.name, target=target):
                    self.assertTrue((page.parent / target).exists())
