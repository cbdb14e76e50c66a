"""SmolLM2-135M, fetched from its makers on the Hugging Face hub and kept as a GGUF file.

They publish it for `transformers` only, so its weights are put into llama.cpp's form here.
"""

import json
import shutil
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from lattice.cache import Entry, cache_folder
from lattice.errors import LexchartError
from lattice.fingerprint import fingerprint
from lexicon.progress import working

SMOLLM = "smollm"
INSTALL = "install it with: pip install 'lexchart[rescore]'"
_REPOSITORY = "HuggingFaceTB/SmolLM2-135M"
_REVISION = "93efa2f097d58c2a74874c7e644dbc9b0cee75a2"  # the one that the benchmarks measured
_FILES = ("config.json", "tokenizer.json", "model.safetensors")


def smollm_file() -> Path:
    """The model in the cache. Only the first call on a machine needs the network."""
    entry = Entry(SMOLLM, fingerprint([Path(__file__)]), "gguf")
    if not entry.paths():
        if missing := [m for m in ("llama_cpp", "gguf", "huggingface_hub") if not find_spec(m)]:
            raise LexchartError(f"smollm needs {missing[0]}; {INSTALL}")
        with entry.claimed():
            if not entry.paths():
                with working(f"Fetching {_REPOSITORY} (270 MB), once"):
                    entry.keep(partial(_convert, _fetch()))
    for path in entry.paths():
        return path
    raise LexchartError(
        "smollm cannot be kept here; set LEXCHART_CACHE to a folder that can be written",
        cache_folder(),
    )


def _fetch() -> Path:
    from huggingface_hub import hf_hub_download

    try:
        paths = [hf_hub_download(_REPOSITORY, name, revision=_REVISION) for name in _FILES]
    except Exception as error:  # the client passes on those of whichever HTTP library it uses
        cause = str(error).partition("\n")[0]
        raise LexchartError(
            f"it cannot be fetched ({cause}); with no network, give --rescore a GGUF file",
            _REPOSITORY,
        ) from error
    return Path(paths[0]).parent


def _convert(folder: Path, target: BinaryIO) -> None:
    from gguf import GGUFWriter

    config, tokenizer = (json.loads((folder / name).read_bytes()) for name in _FILES[:2])
    with TemporaryDirectory() as scratch:
        made = Path(scratch, "model.gguf")
        writer = GGUFWriter(made, "llama")
        _add_shape(writer, config)
        _add_tokens(writer, config, tokenizer)
        _add_weights(writer, config, folder / _FILES[2])
        writer.write_header_to_file()
        writer.write_kv_data_to_file()
        writer.write_tensors_to_file()
        writer.close()
        with made.open("rb") as file:
            shutil.copyfileobj(file, target)


def _add_shape(writer: Any, config: dict[str, Any]) -> None:
    writer.add_block_count(config["num_hidden_layers"])
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(config["hidden_size"])
    writer.add_feed_forward_length(config["intermediate_size"])
    writer.add_head_count(config["num_attention_heads"])
    writer.add_head_count_kv(config["num_key_value_heads"])
    writer.add_rope_freq_base(config["rope_theta"])
    writer.add_layer_norm_rms_eps(config["rms_norm_eps"])


def _add_tokens(writer: Any, config: dict[str, Any], tokenizer: dict[str, Any]) -> None:
    from gguf import TokenType

    numbers = tokenizer["model"]["vocab"]
    tokens = sorted(numbers, key=numbers.get)
    special = {added["content"] for added in tokenizer["added_tokens"]}
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre("smollm")
    writer.add_token_list(tokens)
    writer.add_token_types([TokenType["CONTROL" if t in special else "NORMAL"] for t in tokens])
    writer.add_token_merges(tokenizer["model"]["merges"])
    writer.add_bos_token_id(config["bos_token_id"])
    writer.add_eos_token_id(config["eos_token_id"])


def _add_weights(writer: Any, config: dict[str, Any], path: Path) -> None:
    """Matrices become Q8_0, the smallest form that leaves scores as they were."""
    import gguf

    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, config["num_hidden_layers"])
    head_size = config["hidden_size"] // config["num_attention_heads"]
    kinds = gguf.GGMLQuantizationType
    for name, tensor in gguf.utility.SafetensorsLocal(path).tensors.items():
        values = gguf.dequantize(tensor.mmap_bytes(), kinds[tensor.dtype]).reshape(tensor.shape)
        if name.endswith(("q_proj.weight", "k_proj.weight")):
            values = _interleaved(values, head_size)
        kind = kinds.Q8_0 if values.ndim == 2 else kinds.F32
        renamed = names.get_name(name, try_suffixes=(".weight",))
        writer.add_tensor(renamed, gguf.quantize(values, kind), raw_dtype=kind)


def _interleaved(rows: NDArray[np.float32], head_size: int) -> NDArray[np.float32]:
    """llama.cpp rotates neighbouring rows of a head together; `transformers` pairs its halves."""
    order = np.arange(len(rows)).reshape(-1, 2, head_size // 2).transpose(0, 2, 1)
    return rows[order.ravel()]
