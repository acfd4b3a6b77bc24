//! What the company sells.

pub struct Product {
    pub name: &'static str,
    pub category: &'static str,
    pub cents: i64,
}

const CATEGORIES: [(&str, [(&str, i64); 6]); 7] = [
    (
        "Tents",
        [
            ("Solo Bivy", 14_900),
            ("Ridge 2 Tent", 27_900),
            ("Ridge 3 Tent", 34_900),
            ("Basecamp 6 Tent", 52_900),
            ("Storm Dome", 64_500),
            ("Rain Tarp", 5950),
        ],
    ),
    (
        "Packs",
        [
            ("Day Pack 18", 5495),
            ("Trail Pack 32", 9900),
            ("Trek Pack 55", 18_900),
            ("Expedition Pack 75", 26_500),
            ("Hip Pack", 2450),
            ("Dry Duffel", 7900),
        ],
    ),
    (
        "Sleeping",
        [
            ("Summer Quilt", 11_900),
            ("Down Sleeping Bag", 28_900),
            ("Foam Pad", 2995),
            ("Air Mattress", 8450),
            ("Camp Pillow", 1875),
            ("Hammock", 4900),
        ],
    ),
    (
        "Cooking",
        [
            ("Pocket Stove", 3995),
            ("Two-Burner Stove", 12_900),
            ("Titanium Pot", 4450),
            ("Enamel Mug", 895),
            ("Water Filter", 6400),
            ("Steel Flask", 2175),
        ],
    ),
    (
        "Clothing",
        [
            ("Rain Shell", 13_900),
            ("Down Jacket", 19_900),
            ("Fleece Pullover", 6450),
            ("Wool Socks", 1425),
            ("Sun Hat", 2200),
            ("Hiking Boots", 15_500),
        ],
    ),
    (
        "Climbing",
        [
            ("Dry Rope 60 m", 17_900),
            ("Harness", 5995),
            ("Helmet", 6900),
            ("Locking Carabiner", 1150),
            ("Chalk Bag", 1595),
            ("Ice Axe", 9450),
        ],
    ),
    (
        "Navigation",
        [
            ("Compass", 2750),
            ("Headlamp", 3495),
            ("Camp Lantern", 4200),
            ("Binoculars", 11_900),
            ("Altimeter Watch", 21_900),
            ("Map Case", 1250),
        ],
    ),
];

pub fn products() -> Vec<Product> {
    let of_category = |(category, items): (_, [_; 6])| {
        items.map(|(name, cents)| Product { name, category, cents })
    };
    CATEGORIES.into_iter().flat_map(of_category).collect()
}
