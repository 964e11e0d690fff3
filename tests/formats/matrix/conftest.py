from functools import partial

import pytest

from support.matrices import read_matrix


@pytest.fixture(scope="module", params=["small", "large"])
def read(request, tmp_path_factory):
    return partial(
        read_matrix, tmp_path_factory.mktemp("matrix"), as_large=request.param == "large"
    )
