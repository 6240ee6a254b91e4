//! Adaptive Huffman coding.
