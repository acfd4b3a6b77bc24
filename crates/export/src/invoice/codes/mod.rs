//! The codes that EN 16931 allows, as Factur-X 1.09 lists them. They are those of ISO 3166-1,
//! ISO 4217, UNTDID 1001, and Recommendations 20 and 21 of the UN/ECE.

use beryl_model::InvoiceTerm;

const COUNTRIES: &str = include_str!("countries.txt");
const CURRENCIES: &str = include_str!("currencies.txt");
const KINDS: &str = include_str!("kinds.txt");
const UNITS: &str = include_str!("units.txt");
const VAT_CATEGORIES: &str = "S Z E AE K G";

fn lists(codes: &str, code: &str) -> bool {
    codes.split_whitespace().any(|listed| listed == code)
}

/// Greece's begin with EL.
fn is_vat_number(text: &str) -> bool {
    let has_country = |start: &str| start == "EL" || lists(COUNTRIES, start);
    text.len() > 2 && text.get(..2).is_some_and(has_country)
}

fn is_bic(text: &str) -> bool {
    matches!(text.len(), 8 | 11) && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// By its check digits, as ISO 13616 has them.
fn is_iban(text: &str) -> bool {
    let Some((start, account)) = text.split_at_checked(4) else { return false };
    let remainder = account.chars().chain(start.chars()).try_fold(0, |sum, letter| {
        let digits = letter.to_digit(36)?;
        Some((sum * if digits < 10 { 10 } else { 100 } + digits) % 97)
    });
    (15..=34).contains(&text.len()) && remainder == Some(1)
}

/// A term's text as the XML has it: a code is in capitals, without spaces. The error says what it
/// should be.
pub(super) fn coded(term: InvoiceTerm, text: &str) -> Result<String, &'static str> {
    use InvoiceTerm::*;
    let code = || text.to_uppercase().replace(char::is_whitespace, "");
    let (is_valid, wanted) = match term {
        SellerCountry | BuyerCountry | DeliveryCountry => {
            (lists(COUNTRIES, &code()), "a country's two letters, such as DE")
        }
        Currency => (lists(CURRENCIES, &code()), "a currency's three letters, such as EUR"),
        TypeCode => (lists(KINDS, &code()), "a kind of invoice, such as 380 or 381"),
        Unit => (lists(UNITS, &code()), "a unit's code, such as C62, HUR or KGM"),
        VatCategory => (lists(VAT_CATEGORIES, &code()), "one of S, Z, E, AE, K and G"),
        SellerVatId | BuyerVatId => {
            (is_vat_number(&code()), "a VAT number that begins with its country's letters")
        }
        Bic => (is_bic(&code()), "a BIC of 8 or 11 letters and digits"),
        Iban => (is_iban(&code()), "an IBAN whose check digits fit"),
        _ => return Ok(text.to_owned()),
    };
    if is_valid { Ok(code()) } else { Err(wanted) }
}
