//! Crystal's edit masks, which say what form a string parameter has.

/// One place in a mask.
struct MaskPosition {
    symbol: char,
    is_literal: bool,
    /// `>` or `<`, if one came before it.
    case: Option<char>,
}

impl MaskPosition {
    fn is_optional(&self) -> bool {
        !self.is_literal && matches!(self.symbol, 'a' | '9' | '#' | '?' | 'C')
    }

    fn take(&self, letter: char) -> Option<String> {
        let fits = match self.symbol {
            symbol if self.is_literal => letter == symbol,
            'A' | 'a' => letter.is_alphanumeric(),
            '0' => letter.is_ascii_digit(),
            '9' => letter.is_ascii_digit() || letter == ' ',
            '#' => letter.is_ascii_digit() || " +-".contains(letter),
            'L' | '?' => letter.is_alphabetic(),
            _ => true,
        };
        fits.then(|| match self.case.filter(|_| !self.is_literal) {
            Some('>') => letter.to_uppercase().collect(),
            Some(_) => letter.to_lowercase().collect(),
            None => letter.to_string(),
        })
    }
}

/// The text in the letter case that the mask asks for; `None` if it does not fit.
pub(crate) fn apply(mask: &str, text: &str) -> Option<String> {
    if mask.eq_ignore_ascii_case("password") {
        return Some(text.to_owned());
    }
    let mut symbols = mask.chars();
    let mut case = None;
    let letters: Vec<char> = text.chars().take(mask.len() + 1).collect();
    // For each number of letters, what they come to if the places so far can take exactly those.
    let mut taken: Vec<Option<String>> = vec![None; letters.len() + 1];
    taken[0] = Some(String::new());
    while let Some(symbol) = symbols.next() {
        let place = match symbol {
            '<' | '>' => {
                case = Some(symbol);
                continue;
            }
            '\\' => MaskPosition { symbol: symbols.next()?, is_literal: true, case },
            _ => MaskPosition { symbol, is_literal: !"Aa09#L?&C".contains(symbol), case },
        };
        for count in (0..taken.len()).rev() {
            let longer =
                || Some(taken[count.checked_sub(1)?].clone()? + &place.take(letters[count - 1])?);
            taken[count] = taken[count].clone().filter(|_| place.is_optional()).or_else(longer);
        }
    }
    taken.pop().flatten()
}
