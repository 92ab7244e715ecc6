"""The files of `porous_flow --geometry`, which are told apart by their content."""

import io
import struct
import zlib
from collections.abc import Callable

import numpy as np
from programs import ExampleTest

POST = np.zeros((10, 24), np.uint8)
POST[2:6, 8:13] = 1
POROSITY = 1 - 20 / 240


def as_png(grey: np.ndarray) -> bytes:
    def chunk(named: bytes) -> bytes:
        return struct.pack(">I", len(named) - 4) + named + struct.pack(">I", zlib.crc32(named))

    header = struct.pack(">IIBBBBB", grey.shape[1], grey.shape[0], 8, 0, 0, 0, 0)
    rows = b"".join(b"\0" + row.tobytes() for row in grey)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT" + zlib.compress(rows)) + chunk(b"IEND")


def written_by(save: Callable, *arguments: object, **options: object) -> bytes:
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


class Samples(ExampleTest):
    def command(self, content: bytes, options: str) -> str:
        (self.folder / "sample.dat").write_bytes(content)
        return f"porous_flow --geometry sample.dat --steps 0 {options}"

    def porosity(self, content: bytes, options: str = "") -> float:
        return self.results(self.command(content, options))["measured"]["porosity"]

    def test_pictures_text_and_raw_data_give_the_same_sample(self) -> None:
        for content, options in [
            (as_png(255 - 200 * POST), ""),
            (as_png(255 * POST), "--solid 0 --size 24 10"),
            (POST.tobytes(), "--size 24 10"),
            (POST.astype("<u2").tobytes(), "--size 24 10 --voxel uint16"),
            ((POST + ord("0")).tobytes(), "--size 24 10"),
            ((POST + ord("0")).tobytes(), "--size 24 10 --solid 49 --pore 48"),
            (written_by(np.savetxt, POST), "--size 24 10"),
            (written_by(np.savetxt, POST.ravel(), fmt="%d"), "--size 24 10"),
        ]:
            with self.subTest(content=content[:12], options=options):
                self.assert_close(self.porosity(content, options), POROSITY, 1e-12)

    def test_other_files_are_named_for_what_they_are(self) -> None:
        for content, options, phrase in [
            (b"\xff\xd8\xff" + bytes(300), "", "is a JPEG picture"),
            (b"MM\0*" + bytes(476), "--size 24 10", "TIFF file"),
            (written_by(np.save, POST), "--size 10 24", "the image is 24 x 10"),
            (written_by(np.savetxt, POST), "", "is a text file of numbers"),
            (as_png(255 - 200 * POST), "--size 10 24", "the image is 24 x 10"),
            (POST.tobytes(), "", "give --size"),
            (POST.tobytes(), "--size 24 10 --thickness 2", "--thickness has no effect"),
        ]:
            self.assert_fails(self.command(content, options), 2, phrase)

    def test_an_open_surface_needs_a_thickness(self) -> None:
        plate = [[(0, 0, -1), (4, 0, -1), (4, 0, 1)], [(0, 0, -1), (4, 0, 1), (0, 0, 1)]]
        facets = "".join("facet normal 0 1 0\nouter loop\n" + "".join(f"vertex {x} {y} {z}\n" for x, y, z in corners)
                         + "endloop\nendfacet\n" for corners in plate)
        content = f"solid plate\n{facets}endsolid plate\n".encode()
        self.assert_fails(self.command(content, "--size 24 10"), 2, "open at 4 edge", "--thickness")
        self.assert_close(self.porosity(content, "--size 24 10 --thickness 2"), 0.8, 1e-12)
