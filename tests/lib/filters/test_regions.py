"""Thresholds, labels, distances and Canny's edges, against SciPy and scikit-image."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import exposure, feature, filters
from skimage.morphology import reconstruction

from course_lib import gradients, images, morphology, samples
from tests.lib.filters.pictures import noise

SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=12)
SETS = arrays(bool, SHAPES, fill=st.nothing())
NEIGHBOURS = {4: ndimage.generate_binary_structure(2, 1), 8: np.ones((3, 3), bool)}
PHOTOS = ["coins", "camera", "cell", "text"]


@pytest.mark.parametrize("name", PHOTOS)
def test_histogram_equalize_and_otsu(name):
    f = samples.load(name)
    assert_array_equal(images.histogram(f), np.histogram(f, np.arange(257))[0])
    assert_allclose(images.equalize(f), 255 * exposure.equalize_hist(f), atol=1e-4)
    for version in f, f.astype(np.int16) * 9 - 700, ndimage.gaussian_filter(f / 255, 1):
        assert images.otsu(version) == pytest.approx(filters.threshold_otsu(version))


def test_otsu_splits_two_levels_and_leaves_a_flat_image_empty():
    for f in np.eye(3, dtype=bool), np.eye(3) * 1e-9, np.eye(3, dtype=np.int8) * 100 - 100:
        assert_array_equal(f > images.otsu(f), np.eye(3))
    assert images.otsu([[7, 7]]) == 7


@given(SETS, st.sampled_from([4, 8]))
def test_labels_are_scipys(objects, connectivity):
    expected, _ = ndimage.label(objects, NEIGHBOURS[connectivity])
    assert_array_equal(morphology.label(objects, connectivity), expected)


@pytest.mark.parametrize("level", [80, 105, 150, 250])
def test_large_tangles(level):
    objects = noise((150, 170)) > level
    for connectivity, structure in NEIGHBOURS.items():
        expected, _ = ndimage.label(objects, structure)
        assert_array_equal(morphology.label(255 * objects, connectivity), expected)
    far = noise((150, 170)) > 0
    assert_allclose(morphology.distance(far), ndimage.distance_transform_edt(far))


@given(SETS)
def test_distance_is_euclidean(objects):
    expected = np.inf if objects.all() else ndimage.distance_transform_edt(objects)
    assert_allclose(morphology.distance(objects), expected)


@given(st.data(), st.sampled_from([4, 8]), st.sampled_from([bool, np.uint8, np.int16]))
def test_reconstruction(data, connectivity, dtype):
    marker, mask = data.draw(arrays(dtype, (2, *data.draw(SHAPES)), fill=st.nothing()))
    seed = np.minimum(marker, mask).astype(float)
    expected = reconstruction(seed, mask.astype(float), footprint=NEIGHBOURS[connectivity])
    result = morphology.reconstruct(marker, mask, connectivity)
    assert_array_equal(result, expected.astype(dtype), strict=True)
    assert_array_equal(morphology.reconstruct(result, mask, connectivity), result)


@pytest.mark.parametrize("name", PHOTOS)
@pytest.mark.parametrize("settings", [(1, 25, 50), (3, 8, 30)])
def test_canny_is_within_a_pixel_of_scikit_images(name, settings):
    f = samples.load(name)
    ours, theirs = gradients.canny(f, *settings), feature.canny(f.astype(float), *settings)
    assert theirs.sum() > 200
    for one, other in (ours, theirs), (theirs, ours):
        assert not (one & ~ndimage.binary_dilation(other, NEIGHBOURS[8])).any()


@pytest.mark.parametrize("rows", [1, 3, 64, 65, 66, 67, 200])
def test_crests_top_their_interpolated_neighbours_in_every_row(rows):
    gy, gx = g = np.random.default_rng(0).normal(size=(2, rows, 30))
    strength, step = np.hypot(gx, gy), g / abs(g).max(axis=0)
    behind, ahead = (
        ndimage.map_coordinates(strength, np.indices(gx.shape) + way * step, order=1)
        for way in (-1, 1)
    )
    expected = np.zeros(gx.shape)
    expected[1:-1, 1:-1] = (strength * (strength > behind) * (strength >= ahead))[1:-1, 1:-1]
    assert_allclose(gradients.suppress_nonmaxima(gx, gy), expected)


def test_a_perfect_step_gives_a_line_one_pixel_wide():
    gx, gy = gradients.gradient([[0, 0, 0, 9, 9, 9]] * 3)
    assert gradients.suppress_nonmaxima(gx, gy)[1].tolist() == [0, 0, 36, 0, 0, 0]
    assert not gradients.canny([[0, 255]]).any()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: morphology.label(noise((4, 4))), "threshold it first"),
        (lambda: morphology.label([[1]], 6), "4, 8; got 6"),
        (lambda: morphology.distance(np.ones((4, 4, 3))), "colour"),
        (lambda: morphology.reconstruct([[1]], [[1, 1]]), r"marker and mask.*\(1, 2\)"),
        (lambda: gradients.canny([[1]], 1, 50, 25), "below low.*got 25"),
        (lambda: images.otsu([[0, np.inf]]), "infinity"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
