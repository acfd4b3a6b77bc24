//! An invoice's VAT and totals as EN 16931 works them out, and the rules that its terms must keep.

use beryl_model::InvoiceTerm::{self, *};
use beryl_value::Decimal;
use rust_decimal::RoundingStrategy;

use super::reading::{Read, Terms};
use super::{Outcome, fault, hinted};

pub(super) struct Invoice {
    pub head: Terms,
    pub lines: Vec<Line>,
    pub extras: Vec<Extra>,
    pub taxes: Vec<Tax>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Vat {
    pub category: String,
    /// In percent.
    pub rate: Decimal,
}

pub(super) struct Line {
    pub terms: Terms,
    pub vat: Vat,
    pub net: Decimal,
}

/// A discount or a charge on the whole invoice.
pub(super) struct Extra {
    pub is_charge: bool,
    pub amount: Decimal,
    pub reason: String,
    pub vat: Vat,
}

/// All that has one category and rate.
pub(super) struct Tax {
    pub vat: Vat,
    pub basis: Decimal,
    pub exemption: Option<String>,
}

pub(super) fn in_cents(amount: Decimal) -> Decimal {
    amount.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)
}

impl Vat {
    fn of_line(terms: &Terms, number: usize) -> Outcome<Vat> {
        let rate = terms.number(VatRate).unwrap_or_default();
        let category = terms.text(VatCategory).unwrap_or("S").to_owned();
        let wrong = |why: &str| format!("Line {number} has VAT at {rate}%, {why}.");
        if rate < Decimal::ZERO || rate > Decimal::ONE_HUNDRED {
            Err(fault(wrong("which is not from 0 to 100")))
        } else if category == "S" && rate.is_zero() {
            let hint =
                "Z is zero-rated, E exempt, AE reverse charge, K within the EU, G an export.";
            Err(hinted(wrong(&format!("so {VatCategory} must say why")), hint))
        } else if category != "S" && !rate.is_zero() {
            Err(fault(wrong(&format!("but the category {category} has none"))))
        } else {
            Ok(Vat { category, rate })
        }
    }

    fn needs_reason(&self) -> bool {
        !matches!(&*self.category, "S" | "Z")
    }

    /// Of each list, the invoice must have one term.
    fn needs(&self) -> &'static [&'static [InvoiceTerm]] {
        match &*self.category {
            "AE" => &[&[SellerVatId, SellerTaxNumber], &[BuyerVatId, BuyerRegistration]],
            "K" => &[&[SellerVatId], &[BuyerVatId], &[DeliveryDate], &[DeliveryCountry]],
            "G" => &[&[SellerVatId]],
            _ => &[&[SellerVatId, SellerTaxNumber]],
        }
    }
}

impl Line {
    fn new(mut terms: Terms, number: usize) -> Outcome<Line> {
        // The standard has no price below zero.
        if terms.number(Price).is_some_and(|price| price < Decimal::ZERO) {
            terms.negate(&[Price, Quantity]);
        }

        let amount = |term| terms.number(term).unwrap_or_default();
        let net = in_cents(amount(LineNet));
        let units = terms.number(PriceQuantity).unwrap_or(Decimal::ONE);
        if units <= Decimal::ZERO {
            return Err(fault(format!("Line {number} has a price for {units} units.")));
        }
        let gross = (amount(Quantity) * amount(Price)).checked_div(units).unwrap_or(Decimal::MAX);
        let expected = in_cents(gross.saturating_sub(amount(LineDiscount)));
        // Receivers allow two cents for rounding.
        if expected.saturating_sub(net).abs() > Decimal::new(2, 2) {
            let message = format!(
                "Line {number} comes to {net:.2}, but its quantity and price make {expected:.2}."
            );
            return Err(hinted(message, "Give the price after any discount, or the amount off."));
        }
        Ok(Line { vat: Vat::of_line(&terms, number)?, terms, net })
    }
}

impl Extra {
    /// `None` if the invoice has no such amount.
    fn new(head: &Terms, lines: &[Line], term: InvoiceTerm) -> Outcome<Option<Extra>> {
        let amount = in_cents(head.number(term).unwrap_or_default());
        if amount.is_zero() {
            return Ok(None);
        }
        let is_charge = term == Charge;
        let of_reason = if is_charge { ChargeReason } else { DiscountReason };
        let reason =
            head.text(of_reason).ok_or_else(|| fault(format!("{term} needs {of_reason}.")))?;
        let rate = head.number(ExtrasVatRate);
        let of_lines = lines.iter().map(|line| &line.vat);
        let mut fitting = of_lines.filter(|vat| rate.is_none_or(|rate| vat.rate == rate));
        let vat = match (fitting.next(), rate) {
            (Some(first), _) if fitting.all(|other| other == first) => first.clone(),
            (None, Some(rate)) if rate > Decimal::ZERO && rate <= Decimal::ONE_HUNDRED => {
                Vat { category: "S".to_owned(), rate }
            }
            _ => {
                let message = format!("The lines do not say which VAT {term} has.");
                return Err(hinted(message, &format!("Give one of theirs as {ExtrasVatRate}.")));
            }
        };
        Ok(Some(Extra { is_charge, amount, reason: reason.to_owned(), vat }))
    }

    fn signed(&self) -> Decimal {
        if self.is_charge { self.amount } else { -self.amount }
    }
}

impl Tax {
    pub fn amount(&self) -> Decimal {
        in_cents(self.basis * self.vat.rate / Decimal::ONE_HUNDRED)
    }
}

fn is_credit_note(head: &Terms) -> bool {
    const KINDS: &str = "81 83 261 262 296 308 381 396 420 458 502 503 532";
    KINDS.split(' ').any(|kind| head.text(TypeCode) == Some(kind))
}

fn taxes(lines: &[Line], extras: &[Extra]) -> Vec<Tax> {
    let of_lines = lines.iter().map(|it| (&it.vat, it.net, it.terms.text(ExemptionReason)));
    let of_extras = extras.iter().map(|extra| (&extra.vat, extra.signed(), None));
    let mut taxes: Vec<Tax> = Vec::new();
    for (vat, amount, reason) in of_lines.chain(of_extras) {
        let at = taxes.iter().position(|tax| tax.vat == *vat).unwrap_or_else(|| {
            taxes.push(Tax { vat: vat.clone(), basis: Decimal::ZERO, exemption: None });
            taxes.len() - 1
        });
        let tax = &mut taxes[at];
        tax.basis += amount;
        match (&mut tax.exemption, reason.filter(|_| vat.needs_reason())) {
            (Some(known), Some(reason)) if !known.contains(reason) => {
                *known += &format!("; {reason}")
            }
            (None, Some(reason)) => tax.exemption = Some(reason.to_owned()),
            _ => {}
        }
    }
    taxes
}

impl Invoice {
    pub fn new(Read { mut head, mut lines }: Read) -> Outcome<Invoice> {
        // A ledger has a credit below zero, where a credit note's would be a charge.
        let sum: Decimal = lines.iter().filter_map(|line| line.number(LineNet)).sum();
        if is_credit_note(&head) && sum < Decimal::ZERO {
            head.negate(&[Discount, Charge, Paid]);
            lines.iter_mut().for_each(|line| line.negate(&[Quantity, LineDiscount, LineNet]));
        }
        let lines: Vec<Line> = (1..)
            .zip(lines)
            .map(|(number, terms)| Line::new(terms, number))
            .collect::<Outcome<_>>()?;
        let extras = [Extra::new(&head, &lines, Discount)?, Extra::new(&head, &lines, Charge)?];
        let extras: Vec<Extra> = extras.into_iter().flatten().collect();
        let invoice = Invoice { taxes: taxes(&lines, &extras), head, lines, extras };
        invoice.check().map(|()| invoice)
    }

    fn check(&self) -> Outcome<()> {
        let need = |whose: &str, terms: &[InvoiceTerm]| {
            let names: Vec<String> = terms.iter().map(ToString::to_string).collect();
            match terms.iter().any(|term| self.head.has(*term)) {
                true => Ok(()),
                false => Err(fault(format!("{whose} needs {}.", names.join(" or ")))),
            }
        };
        for tax in &self.taxes {
            let whose = format!("An invoice with the VAT category {}", tax.vat.category);
            tax.vat.needs().iter().try_for_each(|terms| need(&whose, terms))?;
            if tax.vat.needs_reason() && tax.exemption.is_none() {
                return Err(fault(format!("{whose} needs {ExemptionReason}.")));
            }
        }
        match self.due() > Decimal::ZERO {
            true => need("An invoice with an amount due", &[DueDate, PaymentTerms]),
            false => Ok(()),
        }
    }

    pub fn line_total(&self) -> Decimal {
        self.lines.iter().map(|line| line.net).sum()
    }

    pub fn net(&self) -> Decimal {
        self.taxes.iter().map(|tax| tax.basis).sum()
    }

    pub fn vat(&self) -> Decimal {
        self.taxes.iter().map(Tax::amount).sum()
    }

    pub fn gross(&self) -> Decimal {
        self.net() + self.vat()
    }

    pub fn paid(&self) -> Option<Decimal> {
        self.head.number(Paid).map(in_cents)
    }

    pub fn due(&self) -> Decimal {
        self.gross() - self.paid().unwrap_or_default()
    }

    pub fn type_code(&self) -> &str {
        self.head.text(TypeCode).unwrap_or("380")
    }

    pub fn is_credit_note(&self) -> bool {
        is_credit_note(&self.head)
    }
}
