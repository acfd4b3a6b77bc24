//! The countries that the company sells to, and how names and addresses sound in each.

/// Lists parted by commas.
pub struct Language {
    pub first_names: &'static str,
    pub last_names: &'static str,
    /// Each `#` is a digit.
    pub streets: &'static str,
    pub shop_names: &'static str,
    /// `*` stands for the shop's name.
    pub shop_kinds: &'static str,
}

pub struct Country {
    pub name: &'static str,
    pub territory: &'static str,
    pub customers: usize,
    pub language: &'static Language,
    /// City, region and the pattern of a postal code, parted by slashes.
    pub cities: &'static str,
}

const ENGLISH: Language = Language {
    first_names: "Alice, Amir, Ben, Caleb, Carmen, Chloe, Dana, Diego, Eleanor, Ethan, Fiona, Grace, \
         Hannah, Henry, Imani, Isaac, Jasmine, Joel, Karen, Leo, Lucy, Marcus, Maya, Nadia, \
         Noah, Olivia, Owen, Priya, Quentin, Rachel, Ruth, Samuel, Sofia, Theo, Tessa, Victor, \
         Wendy, Xavier, Yasmin, Zoe",
    last_names: "Abbott, Alvarez, Bennett, Brooks, Castillo, Chen, Dawson, Ellis, Fischer, Foster, \
         Garner, Gupta, Hale, Hughes, Ibarra, Jensen, Kim, Lawson, Lindqvist, Mercer, Morgan, \
         Nguyen, Novak, O'Brien, Okafor, Patel, Porter, Quinn, Reyes, Rowe, Sandoval, Shaw, \
         Sutton, Thornton, Underwood, Vaughn, Walsh, Whitaker, Yates, Zimmerman",
    streets: "### Alder Street, ## Bridge Road, #### Canyon Drive, ### Chestnut Avenue, ## Depot \
         Lane, ### Ferry Street, #### Foothill Road, ## Harbor Way, ### Lakeview Drive, ### Main \
         Street, ## Market Square, ### Mill Road, #### Orchard Avenue, ### Park Avenue, ## \
         Quarry Lane, ### River Road, ## Station Road, ### Willow Street",
    shop_names: "Alder Creek, Aspen, Badger, Basalt, Bear Paw, Birchwood, Black Pine, Blue Heron, \
         Bracken, Cairn, Cedar, Compass Rose, Copper Fox, Driftwood, Eagle Rock, Elkhorn, Fern \
         Hollow, Firefly, Foxglove, Granite, Gray Wolf, Hawthorn, High Meadow, Ironwood, \
         Juniper, Kestrel, Kingfisher, Lantern, Lone Oak, Magpie, Moss Rock, North Fork, Old \
         Mill, Otter Bay, Pinecone, Quail Ridge, Raven, Red Canoe, Sagebrush, Silver Lake, \
         Switchback, Tamarack, Timberline, Trailhead, Two Rivers, Upland, Wildflower, Windward, \
         Yarrow, Zephyr",
    shop_kinds: "* Outfitters, * Outdoors, * Sports, * Gear, * Supply, * Trading Co., * Camping, * \
         Adventures",
};

const GERMAN: Language = Language {
    first_names: "Anja, Felix, Greta, Jonas, Jürgen, Katrin, Lena, Lukas, Matthias, Sabine",
    last_names: "Bauer, Brandt, Hofer, Keller, Köhler, Lang, Müller, Richter, Vogel, Weiß",
    streets: "Bahnhofstraße ##, Lindenallee #, Marktplatz #, Mühlenweg ##, Schulgasse #, Talweg ##",
    shop_names: "Adler, Almrausch, Enzian, Falke, Gämse, Gipfelglück, Lärche, Nordlicht, Steinbock, \
         Tannenhof",
    shop_kinds: "* Bergsport, Sporthaus *, * Outdoor, * Wanderladen",
};

const FRENCH: Language = Language {
    first_names: "Amélie, Camille, Chloé, Étienne, François, Hugo, Inès, Mathieu",
    last_names: "Blanc, Chevalier, Dubois, Fournier, Girard, Lefèvre, Moreau, Roux",
    streets: "## rue des Lilas, # place du Marché, ## avenue de la Gare, ## quai des Pêcheurs",
    shop_names: "Chamois, Edelweiss, Grand Air, Horizon, Mélèze, Mistral, Sentier",
    shop_kinds: "* Sports, * Randonnée, * Évasion",
};

const SPANISH: Language = Language {
    first_names: "Álvaro, Andrés, Elena, Inés, Javier, Lucía, Mateo, Ximena",
    last_names: "Domínguez, Herrera, Ibáñez, Molina, Muñoz, Navarro, Ortega, Vargas",
    streets: "Calle Mayor ##, Avenida del Sol ###, Paseo del Río ##, Calle Olmo ##",
    shop_names: "Cóndor, Cumbre, El Refugio, La Senda, Lince, Mirador, Nevado, Quebrada, Roble, Sierra \
         Alta, Tres Picos",
    shop_kinds: "Deportes *, * Aventura, * Montaña",
};

const ITALIAN: Language = Language {
    first_names: "Chiara, Davide, Giulia, Lorenzo, Marta, Niccolò",
    last_names: "Bellini, Conti, Ferri, Galli, Marchetti, Rinaldi",
    streets: "Via dei Mille ##, Corso Italia ##, Piazza del Duomo #",
    shop_names: "Aquila, Camoscio, Cervo, Genziana, La Vetta, Stella Alpina, Tramontana",
    shop_kinds: "* Sport, * Avventura",
};

const SWEDISH: Language = Language {
    first_names: "Astrid, Björn, Elin, Linnéa, Nils, Oskar",
    last_names: "Åberg, Berglund, Ekström, Holm, Nyberg, Sjöberg",
    streets: "Storgatan ##, Hamngatan #, Björkvägen ##",
    shop_names: "Lodjur, Norrsken, Skärgård, Tallkotte, Vildmark",
    shop_kinds: "* Friluftsliv, * Sport",
};

const JAPANESE: Language = Language {
    first_names: "Aiko, Haruto, Kenji, Mei, Sora, Yuki",
    last_names: "Fujita, Hayashi, Ishikawa, Mori, Ogawa, Takeda",
    streets: "#-#-## Sakae, #-##-# Honmachi, #-#-# Midori",
    shop_names: "Hayabusa, Kaede, Kamoshika, Shirakaba, Yamabiko",
    shop_kinds: "* Outdoor, * Trading",
};

const fn country(
    name: &'static str,
    territory: &'static str,
    customers: usize,
    language: &'static Language,
    cities: &'static str,
) -> Country {
    Country { name, territory, customers, language, cities }
}

pub const COUNTRIES: [Country; 15] = [
    country(
        "USA",
        "US West",
        58,
        &ENGLISH,
        "Sacramento/CA/958##, San Diego/CA/921##, Oakland/CA/946##, Fresno/CA/937##, \
         Pasadena/CA/911##, Portland/OR/972##, Bend/OR/9770#, Seattle/WA/981##, \
         Spokane/WA/992##, Denver/CO/802##, Boulder/CO/8030#, Boise/ID/8370#, Salt Lake \
         City/UT/841##, Tucson/AZ/857##",
    ),
    country(
        "USA",
        "US East",
        62,
        &ENGLISH,
        "Boston/MA/021##, Worcester/MA/0160#, Burlington/VT/0540#, Albany/NY/122##, \
         Buffalo/NY/142##, Pittsburgh/PA/152##, Philadelphia/PA/191##, Asheville/NC/2880#, \
         Tampa/FL/336##, Chicago/IL/606##, Madison/WI/537##, Duluth/MN/5580#, Austin/TX/787##, \
         Dallas/TX/752##",
    ),
    country(
        "Canada",
        "Americas",
        20,
        &ENGLISH,
        "Vancouver/BC/V6B #@#, Victoria/BC/V8W #@#, Calgary/AB/T2P #@#, \
        Toronto/ON/M5V #@#, Ottawa/ON/K1P #@#, Halifax/NS/B3J #@#",
    ),
    country(
        "Mexico",
        "Americas",
        8,
        &SPANISH,
        "Guadalajara/Jalisco/441#0, Monterrey/Nuevo León/640#0",
    ),
    country(
        "Chile",
        "Americas",
        5,
        &SPANISH,
        "Valparaíso/Valparaíso/234####, Puerto Varas/Los Lagos/555####",
    ),
    country(
        "United Kingdom",
        "Europe",
        20,
        &ENGLISH,
        "Keswick/Cumbria/CA12 #@@, Leeds/Yorkshire/LS1 #@@, \
        Sheffield/Yorkshire/S1 #@@, Exeter/Devon/EX4 #@@, Inverness/Highland/IV1 #@@",
    ),
    country(
        "Germany",
        "Europe",
        20,
        &GERMAN,
        "München/Bayern/803##, Nürnberg/Bayern/904##, Dresden/Sachsen/010##, \
        Hamburg/Hamburg/200##, Kassel/Hessen/341##",
    ),
    country("Austria", "Europe", 7, &GERMAN, "Innsbruck/Tirol/6020, Graz/Steiermark/8010"),
    country(
        "France",
        "Europe",
        14,
        &FRENCH,
        "Annecy/Haute-Savoie/74000, Grenoble/Isère/38000, Lyon/Rhône/6900#, \
        Brest/Finistère/29200",
    ),
    country(
        "Spain",
        "Europe",
        9,
        &SPANISH,
        "Granada/Andalucía/1800#, Huesca/Aragón/2200#, Oviedo/Asturias/3300#",
    ),
    country(
        "Italy",
        "Europe",
        9,
        &ITALIAN,
        "Torino/Piemonte/1012#, Bergamo/Lombardia/2412#, Belluno/Veneto/32100",
    ),
    country(
        "Sweden",
        "Europe",
        8,
        &SWEDISH,
        "Malmö/Skåne/211 ##, Östersund/Jämtland/831 ##, Umeå/Västerbotten/903 ##",
    ),
    country(
        "Australia",
        "Asia Pacific",
        13,
        &ENGLISH,
        "Sydney/NSW/2000, Katoomba/NSW/2780, Melbourne/VIC/3000, \
        Hobart/TAS/7000",
    ),
    country(
        "New Zealand",
        "Asia Pacific",
        7,
        &ENGLISH,
        "Queenstown/Otago/9300, Christchurch/Canterbury/8011",
    ),
    country(
        "Japan",
        "Asia Pacific",
        10,
        &JAPANESE,
        "Sapporo/Hokkaido/060-00##, Matsumoto/Nagano/390-08##, \
        Kobe/Hyogo/650-00##",
    ),
];
