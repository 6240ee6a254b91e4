"""Prints the path of a model's weights, fetching them from the Hugging Face hub if need be."""

import sys

from huggingface_hub import hf_hub_download  # type: ignore[import-not-found]

if __name__ == "__main__":
    print(hf_hub_download(sys.argv[1], "model.safetensors"))
