//! The makers' thread charts, with the names and sRGB values that pyembroidery gives them.

/// From index 0.
#[rustfmt::skip]
pub(super) const HUS: [(&str, u32); 29] = [
    ("Black", 0x000000), ("Blue", 0x0000e7), ("Green", 0x00c600),
    ("Red", 0xff0000), ("Purple", 0x840084), ("Yellow", 0xffff00),
    ("Grey", 0x848484), ("Light Blue", 0x8484e7), ("Light Green", 0x00ff84),
    ("Orange", 0xff7b31), ("Pink", 0xff8ca5), ("Brown", 0x845200),
    ("White", 0xffffff), ("Dark Blue", 0x000084), ("Dark Green", 0x008400),
    ("Dark Red", 0x7b0000), ("Light Red", 0xff6384), ("Dark Purple", 0x522952),
    ("Light Purple", 0xff00ff), ("Dark Yellow", 0xffde00), ("Light Yellow", 0xffff9c),
    ("Dark Grey", 0x525252), ("Light Grey", 0xd6d6d6), ("Dark Orange", 0xff5208),
    ("Light Orange", 0xff9c5a), ("Dark Pink", 0xff52b5), ("Light Pink", 0xffc6de),
    ("Dark Brown", 0x523100), ("Light Brown", 0xb5a584),
];

/// The catalogue number of each in [`HUS`].
pub(super) const HUS_NUMBERS: [u8; 29] = [
    26, 5, 2, 14, 8, 20, 24, 6, 3, 17, 11, 28, 22, 4, 1, 13, 15, 7, 9, 19, 21, 25, 23, 16, 18, 10,
    12, 27, 29,
];

/// From index 1. The last three are steps of an appliqué.
#[rustfmt::skip]
pub(super) const PEC: [(&str, u32); 64] = [
    ("Prussian Blue", 0x0e1f7c), ("Blue", 0x0a55a3), ("Teal Green", 0x008777),
    ("Cornflower Blue", 0x4b6baf), ("Red", 0xed171f), ("Reddish Brown", 0xd15c00),
    ("Magenta", 0x913697), ("Light Lilac", 0xe49acb), ("Lilac", 0x915fac),
    ("Mint Green", 0x9ed67d), ("Deep Gold", 0xe8a900), ("Orange", 0xfeba35),
    ("Yellow", 0xffff00), ("Lime Green", 0x70bc1f), ("Brass", 0xba9800),
    ("Silver", 0xa8a8a8), ("Russet Brown", 0x7d6f00), ("Cream Brown", 0xffffb3),
    ("Pewter", 0x4f5556), ("Black", 0x000000), ("Ultramarine", 0x0b3d91),
    ("Royal Purple", 0x770176), ("Dark Gray", 0x293133), ("Dark Brown", 0x2a1301),
    ("Deep Rose", 0xf64a8a), ("Light Brown", 0xb27624), ("Salmon Pink", 0xfcbbc5),
    ("Vermilion", 0xfe370f), ("White", 0xf0f0f0), ("Violet", 0x6a1c8a),
    ("Seacrest", 0xa8ddc4), ("Sky Blue", 0x2584bb), ("Pumpkin", 0xfeb343),
    ("Cream Yellow", 0xfff36b), ("Khaki", 0xd0a660), ("Clay Brown", 0xd15400),
    ("Leaf Green", 0x66ba49), ("Peacock Blue", 0x134a46), ("Gray", 0x878787),
    ("Warm Gray", 0xd8ccc6), ("Dark Olive", 0x435607), ("Flesh Pink", 0xfdd9de),
    ("Pink", 0xf993bc), ("Deep Green", 0x003822), ("Lavender", 0xb2afd4),
    ("Wisteria Violet", 0x686ab0), ("Beige", 0xefe3b9), ("Carmine", 0xf73866),
    ("Amber Red", 0xb54b64), ("Olive Green", 0x132b1a), ("Dark Fuchsia", 0xc70156),
    ("Tangerine", 0xfe9e32), ("Light Blue", 0xa8deeb), ("Emerald Green", 0x00673e),
    ("Purple", 0x4e2990), ("Moss Green", 0x2f7e20), ("Flesh Pink", 0xffcccc),
    ("Harvest Gold", 0xffd911), ("Electric Blue", 0x095ba6), ("Lemon Yellow", 0xf0f970),
    ("Fresh Green", 0xe3f35b), ("Applique Material", 0xff9900), ("Applique Position", 0xfff08d),
    ("Applique", 0xffc8c8),
];

/// From index 1.
#[rustfmt::skip]
pub(super) const JEF: [(&str, u32); 78] = [
    ("Black", 0x000000), ("White", 0xffffff), ("Yellow", 0xffff17),
    ("Orange", 0xff6600), ("Olive Green", 0x2f5933), ("Green", 0x237336),
    ("Sky", 0x65c2c8), ("Purple", 0xab5a96), ("Pink", 0xf669a0),
    ("Red", 0xff0000), ("Brown", 0xb1704e), ("Blue", 0x0b2f84),
    ("Gold", 0xe4c35d), ("Dark Brown", 0x481a05), ("Pale Violet", 0xac9cc7),
    ("Pale Yellow", 0xfcf294), ("Pale Pink", 0xf999b7), ("Peach", 0xfab381),
    ("Beige", 0xc9a480), ("Wine Red", 0x970533), ("Pale Sky", 0xa0b8cc),
    ("Yellow Green", 0x7fc21c), ("Silver Gray", 0xe5e5e5), ("Gray", 0x889b9b),
    ("Pale Aqua", 0x98d6bd), ("Baby Blue", 0xb2e1e3), ("Powder Blue", 0x368ba0),
    ("Bright Blue", 0x4f83ab), ("Slate Blue", 0x386a91), ("Navy Blue", 0x071650),
    ("Salmon Pink", 0xf999a2), ("Coral", 0xf9676b), ("Burnt Orange", 0xe3311f),
    ("Cinnamon", 0xe2a188), ("Umber", 0xb59474), ("Blond", 0xe4cf99),
    ("Sunflower", 0xffcb00), ("Orchid Pink", 0xe1add4), ("Peony Purple", 0xc3007e),
    ("Burgundy", 0x80004b), ("Royal Purple", 0x540571), ("Cardinal Red", 0xb10525),
    ("Opal Green", 0xcae0c0), ("Moss Green", 0x899856), ("Meadow Green", 0x5c941a),
    ("Dark Green", 0x003114), ("Aquamarine", 0x5dae94), ("Emerald Green", 0x4cbf8f),
    ("Peacock Green", 0x007772), ("Dark Gray", 0x595b61), ("Ivory White", 0xfffff2),
    ("Hazel", 0xb15818), ("Toast", 0xcb8a07), ("Salmon", 0x986c80),
    ("Cocoa Brown", 0x98692d), ("Sienna", 0x4d3419), ("Sepia", 0x4c330b),
    ("Dark Sepia", 0x33200a), ("Violet Blue", 0x523a97), ("Blue Ink", 0x0d217e),
    ("Solar Blue", 0x1e77ac), ("Green Dust", 0xb2dd53), ("Crimson", 0xf33689),
    ("Floral Pink", 0xde649e), ("Wine", 0x984161), ("Olive Drab", 0x4c5612),
    ("Meadow", 0x4c881f), ("Mustard", 0xe4de79), ("Yellow Ocher", 0xcb8a1a),
    ("Old Gold", 0xcba21c), ("Honey Dew", 0xff9805), ("Tangerine", 0xfcb257),
    ("Canary Yellow", 0xffe505), ("Vermilion", 0xf0331f), ("Bright Green", 0x1a842d),
    ("Ocean Blue", 0x386cae), ("Beige Gray", 0xe3c4b4), ("Bamboo", 0xe3ac81),
];

/// From index 1.
#[rustfmt::skip]
pub(super) const SEW: [(&str, u32); 78] = [
    ("Black", 0x000000), ("White", 0xffffff), ("Yellow", 0xffff17),
    ("Orange", 0xfaa060), ("Olive Green", 0x5c7649), ("Green", 0x40c030),
    ("Sky", 0x65c2c8), ("Purple", 0xac80be), ("Pink", 0xf5bccb),
    ("Red", 0xff0000), ("Brown", 0xc08000), ("Blue", 0x0000f0),
    ("Gold", 0xe4c35d), ("Dark Brown", 0xa52a2a), ("Pale Violet", 0xd5b0d4),
    ("Pale Yellow", 0xfcf294), ("Pale Pink", 0xf0d0c0), ("Peach", 0xffc000),
    ("Beige", 0xc9a480), ("Wine Red", 0x9b3d4b), ("Pale Sky", 0xa0b8cc),
    ("Yellow Green", 0x7fc21c), ("Silver Gray", 0xb9b9b9), ("Gray", 0xa0a0a0),
    ("Pale Aqua", 0x98d6bd), ("Baby Blue", 0xb8f0f0), ("Powder Blue", 0x368ba0),
    ("Bright Blue", 0x4f83ab), ("Slate Blue", 0x386a91), ("Navy Blue", 0x00206b),
    ("Salmon Pink", 0xe5c5ca), ("Coral", 0xf9676b), ("Burnt Orange", 0xe3311f),
    ("Cinnamon", 0xe2a188), ("Umber", 0xb59474), ("Blond", 0xe4cf99),
    ("Sunflower", 0xe1cb00), ("Orchid Pink", 0xe1add4), ("Peony Purple", 0xc3007e),
    ("Burgundy", 0x80004b), ("Royal Purple", 0xa060b0), ("Cardinal Red", 0xc04020),
    ("Opal Green", 0xcae0c0), ("Moss Green", 0x899856), ("Meadow Green", 0x00aa00),
    ("Dark Green", 0x218a21), ("Aquamarine", 0x5dae94), ("Emerald Green", 0x4cbf8f),
    ("Peacock Green", 0x007772), ("Dark Gray", 0x707070), ("Ivory White", 0xf2ffff),
    ("Hazel", 0xb15818), ("Toast", 0xcb8a07), ("Salmon", 0xf7927b),
    ("Cocoa Brown", 0x98692d), ("Sienna", 0xa27148), ("Sepia", 0x7b554a),
    ("Dark Sepia", 0x4f3946), ("Violet Blue", 0x523a97), ("Blue Ink", 0x0000a0),
    ("Solar Blue", 0x0096de), ("Green Dust", 0xb2dd53), ("Crimson", 0xfa8fbb),
    ("Floral Pink", 0xde649e), ("Wine", 0xb55066), ("Olive Drab", 0x5e5747),
    ("Meadow", 0x4c881f), ("Mustard", 0xe4dc79), ("Yellow Ocher", 0xcb8a1a),
    ("Old Gold", 0xc6aa42), ("Honey Dew", 0xecb02c), ("Tangerine", 0xf88040),
    ("Canary Yellow", 0xffe505), ("Vermilion", 0xfa7a7a), ("Bright Green", 0x6be000),
    ("Ocean Blue", 0x386cae), ("Beige Gray", 0xd0bab0), ("Bamboo", 0xe3be81),
];

/// From index 0. Unused rows are black.
#[rustfmt::skip]
pub(super) const SHV: [(&str, u32); 43] = [
    ("Black", 0x000000), ("Blue", 0x0000ff), ("Green", 0x33cc66),
    ("Red", 0xff0000), ("Purple", 0xff00ff), ("Yellow", 0xffff00),
    ("Gray", 0x7f7f7f), ("Light Blue", 0x339aff), ("Light Green", 0x00ff00),
    ("Orange", 0xff7f00), ("Pink", 0xffa0b4), ("Brown", 0x994b00),
    ("White", 0xffffff), ("Black", 0x000000), ("Black", 0x000000),
    ("Black", 0x000000), ("Black", 0x000000), ("Black", 0x000000),
    ("Black", 0x000000), ("Light Red", 0xff7f7f), ("Light Purple", 0xff7fff),
    ("Light Yellow", 0xffff99), ("Light Gray", 0xc0c0c0), ("Black", 0x000000),
    ("Black", 0x000000), ("Light Orange", 0xffa541), ("Light Pink", 0xffcccc),
    ("Light Brown", 0xaf5a0a), ("Black", 0x000000), ("Black", 0x000000),
    ("Black", 0x000000), ("Black", 0x000000), ("Black", 0x000000),
    ("Dark Blue", 0x00007f), ("Dark Green", 0x007f00), ("Dark Red", 0x7f0000),
    ("Dark Purple", 0x7f007f), ("Dark Yellow", 0xc8c800), ("Dark Gray", 0x3c3c3c),
    ("Black", 0x000000), ("Black", 0x000000), ("Dark Orange", 0xe83f00),
    ("Dark Pink", 0xff667a),
];
