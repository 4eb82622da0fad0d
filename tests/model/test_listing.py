from epitui.model.draft import builtin_ids
from epitui.model.listing import Listed, builtin_models
from epitui.model.reader import load_model


def test_the_quick_list_is_what_the_full_reader_finds():
    models = map(load_model, builtin_ids())
    assert builtin_models() == tuple(
        Listed(model.id, model.title, model.topic, model.summary, model.citation)
        for model in models
    )
