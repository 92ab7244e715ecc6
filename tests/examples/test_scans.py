"""Scans as NumPy, tifffile and Pillow write them, which `porous_flow` must load voxel for voxel."""

import gzip
import io
import struct
import zlib

import h5py
import numpy as np
import tifffile
from PIL import Image
from programs import ExampleTest

RANDOM = np.random.default_rng(7)
ROCK = (RANDOM.random((11, 21, 37)) < 0.3).astype(np.uint8)
GREY = (ROCK * 20000 + RANDOM.integers(0, 9000, ROCK.shape)).astype(np.uint16)


class Scans(ExampleTest):
    def assert_loads(self, name: str, expected: np.ndarray, options: str = "") -> None:
        with self.subTest(name=name, options=options):
            self.results(f"porous_flow --geometry '{name}' --steps 0 --overwrite {options}")
            with h5py.File(self.out / "checkpoint.h5") as file:
                np.testing.assert_array_equal(file["solid"][...].squeeze() > 0, expected > 0)

    def test_numpy_files_in_any_type_and_order(self) -> None:
        for kind in ("u1", "?", "i1", "<u2", ">u2", ">i4", "<i8", "<f4", ">f8"):
            for order in "CF":
                np.save(self.folder / "rock.npy", np.asarray(ROCK, dtype=kind, order=order))
                self.assert_loads("rock.npy", ROCK)
        np.save(self.folder / "flat.npy", np.asfortranarray(ROCK[0]))
        self.assert_loads("flat.npy", ROCK[0])
        np.save(self.folder / "grey.npy", GREY / 1e4 - 3)
        self.assert_loads("grey.npy", ROCK, "--threshold -1.5")
        self.assert_fails("porous_flow --geometry grey.npy", 2, "needs a threshold")

    def test_tiff_stacks(self) -> None:
        for array, options in [
            (GREY, {"byteorder": "<"}),
            (GREY, {"byteorder": ">", "rowsperstrip": 4}),
            (GREY, {"compression": "zlib", "predictor": True}),
            (GREY, {"tile": (16, 16)}),
            (GREY, {"bigtiff": True}),
            (GREY, {"imagej": True}),
            (GREY.astype(np.float32), {"byteorder": ">"}),
        ]:
            tifffile.imwrite(self.folder / "rock.tif", array, **options)
            self.assert_loads("rock.tif", ROCK, "--threshold 15000")
        for pages, options in [(ROCK > 0, "--solid 1"), (255 * ROCK, "--solid 255")]:
            first, *others = map(Image.fromarray, pages)
            first.save(self.folder / "pillow.tif", save_all=True, append_images=others, compression="tiff_lzw")
            self.assert_loads("pillow.tif", ROCK, options)

    def test_folders_of_slices_in_the_order_of_their_numbers(self) -> None:
        for ending, layers, options in [
            ("tif", GREY, "--threshold 15000"),
            ("png", GREY, "--threshold 15000"),
            ("png", ROCK, ""),
        ]:
            folder = self.folder / f"{ending} {layers.dtype}"
            folder.mkdir()
            (folder / "notes.txt").write_text("scanned at 5 µm")
            for z, layer in enumerate(layers):
                Image.fromarray(layer).save(folder / f"slice {z}.{ending}")
            self.assert_loads(folder.name, ROCK, options)
        Image.fromarray(ROCK[0, 1:]).save(folder / "slice 5.png")
        self.assert_fails(f"porous_flow --geometry '{folder.name}'", 2, "slice 5 is 37 x 20")

    def test_meta_images(self) -> None:
        header = "ObjectType = Image\r\nNDims = 3\r\nDimSize = 37 21 11\r\nElementType = MET_USHORT\r\n"
        (self.folder / "a rock.raw").write_bytes(b"junk" + GREY.astype(">u2").tobytes())
        (self.folder / "rock.mhd").write_text(
            f"{header}BinaryDataByteOrderMSB = True\nHeaderSize = -1\nElementDataFile = a rock.raw"
        )
        (self.folder / "rock.mha").write_bytes(
            f"{header}ElementDataFile = LOCAL\n".encode() + GREY.astype("<u2").tobytes()
        )
        for name in ("rock.mhd", "rock.mha"):
            self.assert_loads(name, ROCK, "--threshold 15000")

    def meta_image(self, data: str, *lines: str) -> str:
        head = ["ObjectType = Image", "NDims = 3", "DimSize = 37 21 11", "ElementType = MET_UCHAR", *lines]
        (self.folder / "rock.mhd").write_text("\n".join([*head, f"ElementDataFile = {data}", ""]))
        return "rock.mhd"

    def test_the_rarer_forms_of_tiff(self) -> None:
        file = self.folder / "rock.tif"
        for options in [
            {"imagej": True, "truncate": True, "byteorder": ">", "metadata": {"axes": "ZYX"}},
            {"volumetric": True, "tile": (4, 16, 16), "photometric": "minisblack"},
            {"volumetric": True, "tile": (2, 16, 32), "compression": "zlib", "byteorder": ">"},
            {"ome": True, "metadata": {"axes": "ZYX"}},
        ]:
            tifffile.imwrite(file, GREY, **options)
            self.assert_loads(file.name, ROCK[3:9], "--threshold 15000 --crop 0 37 0 21 3 9")
        with tifffile.TiffWriter(file) as pages:
            pages.write(ROCK[0, ::4, ::4], subfiletype=1)
            pages.write(ROCK, photometric="minisblack")
        self.assert_loads(file.name, ROCK)
        signed = "ImageJ=1.54f\nimages=11\nslices=11\ncf=0\nc0=-32768.0\nc1=1.0\n"
        tifffile.imwrite(file, GREY + np.uint16(20000), metadata=None, description=signed)
        self.assert_loads(file.name, ROCK, "--threshold 2000")

    def test_compressed_voxels_and_a_header_for_a_picture(self) -> None:
        packed = zlib.compress(ROCK.tobytes())
        (self.folder / "rock.zraw").write_bytes(packed)
        self.assert_loads(self.meta_image("rock.zraw", "CompressedData = True"), ROCK)
        (self.folder / "rock.zraw").write_bytes(packed[:-2])
        self.assert_fails("porous_flow --geometry rock.mhd", 2, "cut off")
        tifffile.imwrite(self.folder / "rock.tif", ROCK)
        self.assert_loads(self.meta_image("rock.tif"), ROCK)
        halves = (gzip.compress(part.astype("<u2").tobytes()) for part in (GREY[:5], GREY[5:]))
        (self.folder / "rock.raw.gz").write_bytes(b"".join(halves))
        self.assert_loads("rock.raw.gz", ROCK, "--size 37 21 11 --voxel uint16 --threshold 15000")
        self.assert_fails("porous_flow --geometry rock.raw.gz --size 37 21 11", 2, "unpacks to more")

    def test_ambiguous_scans_are_refused_with_the_cause(self) -> None:
        for array, options, phrase in [
            (np.stack([ROCK, ROCK], 1), {"imagej": True, "metadata": {"axes": "ZCYX"}}, "2 channels"),
            (np.stack([ROCK, ROCK], 1), {"ome": True, "metadata": {"axes": "ZCYX"}}, "2 channels"),
            (np.stack([ROCK, ROCK]), {"imagej": True, "metadata": {"axes": "TZYX"}}, "2 frames"),
            (ROCK, {"imagej": True, "resolution": (1, 1), "metadata": {"axes": "ZYX", "spacing": 3}}, "1 x 1 x 3"),
        ]:
            tifffile.imwrite(self.folder / "rock.tif", array, **options)
            self.assert_fails("porous_flow --geometry rock.tif", 2, phrase)
        (self.folder / "rock.raw").write_bytes(ROCK.tobytes())
        header = self.meta_image("rock.raw", "ElementSpacing = 1 1 3")
        self.assert_fails(f"porous_flow --geometry {header}", 2, "spacing")
        (self.folder / "rock.raw").write_bytes(GREY.tobytes())
        self.assert_fails(f"porous_flow --geometry {self.meta_image('rock.raw')}", 2, "ElementType")

    def test_slices_with_a_palette_a_gap_or_a_stranger(self) -> None:
        (self.folder / "rock").mkdir()
        for z, layer in enumerate(ROCK):
            picture = Image.fromarray(layer, "P")
            picture.putpalette([0, 0, 255, 255, 0, 0])
            picture.save(self.folder / f"rock/core7_{z:03}.png")
        self.assert_loads("rock", ROCK)
        (self.folder / "rock/core7_003.png").rename(self.folder / "rock/overview.png")
        self.assert_fails("porous_flow --geometry rock", 2, "overview.png")
        (self.folder / "rock/overview.png").unlink()
        self.assert_fails("porous_flow --geometry rock", 2, "gap", "core7_002.png", "core7_004.png")

    def test_a_picture_stands_upright_with_a_threshold_too(self) -> None:
        Image.fromarray(255 - 255 * ROCK[0]).save(self.folder / "rock.png")
        for options in "", "--threshold 100 --solid 0":
            self.assert_loads("rock.png", ROCK[0, ::-1], options)

    def test_the_voxel_size_of_a_file_gives_the_permeability_in_square_metres(self) -> None:
        slit = np.pad(np.zeros((11, 19, 37), np.uint8), [(0, 0), (1, 1), (0, 0)], constant_values=1)
        scale = {"resolution": (0.4, 0.4), "metadata": {"axes": "ZYX", "spacing": 2.5, "unit": "um"}}
        tifffile.imwrite(self.folder / "rock.tif", slit, imagej=True, **scale)
        (self.folder / "rock.raw").write_bytes(slit.tobytes())
        for name in "rock.tif", self.meta_image("rock.raw", "ElementSpacing = 0.0025 0.0025 0.0025"):
            measured = self.results(f"porous_flow --geometry {name}")["measured"]
            self.assert_close(measured["permeability_in_m2"], 19**3 / 12 / 21 * 2.5e-6**2, 0.005)

    def test_a_scan_is_cropped_refined_mirrored_and_padded(self) -> None:
        np.save(self.folder / "rock.npy", ROCK)
        fine = ROCK[1:9, 2:14, 3:20].repeat(2, 0).repeat(2, 1).repeat(2, 2)
        expected = np.pad(np.concatenate([fine, fine[:, ::-1]], axis=1), [(0, 0), (3, 3), (0, 0)])
        self.assert_loads("rock.npy", expected, "--crop 3 20 2 14 1 9 --refine 2 --mirror --reservoirs 3 --axis y")
        self.assert_fails("porous_flow --geometry rock.npy --crop 0 38 0 5 0 5", 2, "outside the image")

    def test_isolated_pores_are_counted_and_can_be_removed(self) -> None:
        sample = np.ones((12, 20), np.uint8)
        sample[2:5] = sample[7:9, 3:6] = sample[10, 15:] = 0
        np.save(self.folder / "rock.npy", sample)
        for options, porosity in [("", 71 / 240), ("--remove-isolated", 60 / 240)]:
            measured = self.results(f"porous_flow --geometry rock.npy --steps 0 {options}")["measured"]
            self.assertEqual(
                [measured[key] for key in ("porosity", "isolated_pores", "isolated_porosity")], [porosity, 2, 11 / 240]
            )

    def test_files_that_are_cut_off_or_huge_are_refused_at_once(self) -> None:
        array, stack, huge = io.BytesIO(), io.BytesIO(), io.BytesIO()
        np.save(array, ROCK)
        tifffile.imwrite(stack, GREY)
        np.lib.format.write_array_header_1_0(huge, {"descr": "|u1", "fortran_order": False, "shape": (90000,) * 3})
        wide = stack.getvalue().replace(struct.pack("<HHII", 256, 4, 1, 37), struct.pack("<HHII", 256, 4, 1, 2_000_000))
        for content, phrase in [
            (array.getvalue()[:-1], "cut off"),
            (array.getvalue()[:40], "cut off"),
            (huge.getvalue(), "cut off"),
            (stack.getvalue()[:9000], "cut off"),
            (stack.getvalue()[:-200], "cut off"),
            (wide, "TIFF file"),
        ]:
            (self.folder / "bad").write_bytes(content)
            self.assert_fails("porous_flow --geometry bad --threshold 1", 2, phrase)
