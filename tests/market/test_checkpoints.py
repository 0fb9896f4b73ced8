import numpy as np

from reserveflow.market.simulation.checkpoints import Checkpoints


def test_a_block_comes_back_with_its_own_arrays_and_no_others(tmp_path):
    Checkpoints(tmp_path, "key").save(0, {"price": np.array([[1.5, 2.0]])})
    block = Checkpoints(tmp_path, "key").load(0)
    assert {name: array.tolist() for name, array in block.items()} == {"price": [[1.5, 2.0]]}
