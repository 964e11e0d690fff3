from support.islands import make_island


def test_diverse_replacement_refuses_a_child_that_crowds_a_better_plan(sample):
    island = make_island(sample, {"island.replacement": "diverse"})
    best, other, worst = sorted(island.toolbox.populate(3), key=lambda x: x.cost)
    assert island.toolbox.replace([best, worst], [(worst, best)]) == [best, worst]
    assert island.toolbox.replace([best, worst], [(worst, other)]) == [best, other]
