//! Which of a report's fields give the terms of a Factur-X invoice, as EN 16931 names them.

use std::collections::BTreeMap;
use std::fmt;

use beryl_value::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::FieldRef;

/// With no terms, the report is no e-invoice. A subreport's are ignored.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct EInvoice {
    pub terms: BTreeMap<InvoiceTerm, TermSource>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum TermSource {
    Field(FieldRef),
    /// The same in every invoice.
    Text(String),
}

crate::plotted::listed! {
    InvoicePart {
        Invoice = "Invoice",
        Seller = "Seller",
        Buyer = "Buyer",
        /// These can differ from one record to the next.
        Lines = "Lines",
        Payment = "Payment",
        Extras = "Discount and charge",
        /// These are read from the page, and checked against the standard's sums.
        Totals = "Totals",
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TermKind {
    Text,
    Number,
    Date,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Required,
    Optional,
}

pub struct TermInfo {
    /// The standard calls the term BT-1, BT-2 and so on.
    pub number: u16,
    pub label: &'static str,
    pub part: InvoicePart,
    pub kind: TermKind,
    need: Need,
    /// An example, or what it is if nothing gives it. Mostly blank.
    pub hint: &'static str,
}

macro_rules! terms {
    ($($part:ident {
        $($term:ident = $number:literal, $label:literal, $kind:ident, $need:ident, $hint:literal;)*
    })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum InvoiceTerm { $($($term,)*)* }

        impl InvoiceTerm {
            pub const ALL: &[InvoiceTerm] = &[$($(InvoiceTerm::$term,)*)*];

            pub fn info(self) -> &'static TermInfo {
                match self {
                    $($(InvoiceTerm::$term => &TermInfo {
                        number: $number, label: $label, part: InvoicePart::$part,
                        kind: TermKind::$kind, need: Need::$need, hint: $hint,
                    },)*)*
                }
            }
        }
    };
}

terms! {
    Invoice {
        Number = 1, "Invoice number", Text, Required, "";
        IssueDate = 2, "Invoice date", Date, Required, "";
        TypeCode = 3, "Kind of invoice", Text, Optional, "380, or 381 for a credit note";
        Currency = 5, "Currency", Text, Required, "Such as EUR";
        BuyerReference = 10, "Buyer's reference", Text, Optional, "";
        OrderReference = 13, "Buyer's order number", Text, Optional, "";
        PrecedingInvoice = 25, "Invoice that it corrects", Text, Optional, "";
        Note = 22, "Note", Text, Optional, "";
        DeliveryDate = 72, "Delivery date", Date, Optional, "";
        DeliveryCountry = 80, "Delivery country", Text, Optional, "Such as DE";
    }
    Seller {
        SellerName = 27, "Seller's name", Text, Required, "";
        SellerStreet = 35, "Seller's street", Text, Optional, "";
        SellerPostalCode = 38, "Seller's postal code", Text, Optional, "";
        SellerCity = 37, "Seller's city", Text, Optional, "";
        SellerCountry = 40, "Seller's country", Text, Required, "Such as DE";
        SellerVatId = 31, "Seller's VAT number", Text, Optional, "This or the tax number is needed";
        SellerTaxNumber = 32, "Seller's tax number", Text, Optional, "";
        SellerRegistration = 30, "Seller's company number", Text, Optional, "";
        SellerEmail = 34, "Seller's e-mail address", Text, Optional, "";
    }
    Buyer {
        BuyerName = 44, "Buyer's name", Text, Required, "";
        BuyerId = 46, "Customer number", Text, Optional, "";
        BuyerStreet = 50, "Buyer's street", Text, Optional, "";
        BuyerPostalCode = 53, "Buyer's postal code", Text, Optional, "";
        BuyerCity = 52, "Buyer's city", Text, Optional, "";
        BuyerCountry = 55, "Buyer's country", Text, Required, "Such as FR";
        BuyerVatId = 48, "Buyer's VAT number", Text, Optional, "";
        BuyerRegistration = 47, "Buyer's company number", Text, Optional, "";
        BuyerEmail = 49, "Buyer's e-mail address", Text, Optional, "";
    }
    Lines {
        LineId = 126, "Line number", Text, Optional, "Otherwise each record is a line";
        ItemName = 153, "Item name", Text, Required, "";
        ItemId = 155, "Item number", Text, Optional, "";
        Quantity = 129, "Quantity", Number, Required, "";
        Unit = 130, "Unit", Text, Optional, "C62 (one), or such as HUR or KGM";
        Price = 146, "Price without VAT", Number, Required, "";
        PriceQuantity = 149, "Units that the price is for", Number, Optional, "1";
        LineDiscount = 136, "Amount off the line", Number, Optional, "";
        LineNet = 131, "Line amount without VAT", Number, Required, "";
        VatRate = 152, "VAT rate", Number, Required, "In percent, such as 19";
        VatCategory = 151, "VAT category", Text, Optional, "S, or Z, E, AE, K or G at 0%";
        ExemptionReason = 120, "Reason for no VAT", Text, Optional, "";
    }
    Payment {
        DueDate = 9, "Due date", Date, Optional, "This or the terms are needed";
        PaymentTerms = 20, "Payment terms", Text, Optional, "";
        PaymentReference = 83, "Payment reference", Text, Optional, "";
        Iban = 84, "IBAN", Text, Optional, "";
        Bic = 86, "BIC", Text, Optional, "";
        Paid = 113, "Amount already paid", Number, Optional, "";
    }
    Extras {
        Discount = 92, "Discount on the whole", Number, Optional, "";
        DiscountReason = 97, "Reason for the discount", Text, Optional, "";
        Charge = 99, "Charge on the whole", Number, Optional, "Such as freight";
        ChargeReason = 104, "Reason for the charge", Text, Optional, "";
        ExtrasVatRate = 103, "VAT rate of those two", Number, Optional, "That of the lines, if they share one";
    }
    Totals {
        LineTotal = 106, "Sum of the lines", Number, Optional, "";
        NetTotal = 109, "Total without VAT", Number, Optional, "";
        VatTotal = 110, "Total VAT", Number, Optional, "";
        GrossTotal = 112, "Total with VAT", Number, Required, "";
        AmountDue = 115, "Amount due", Number, Optional, "";
    }
}

impl InvoiceTerm {
    pub fn is_required(self) -> bool {
        self.info().need == Need::Required
    }

    pub fn is_total(self) -> bool {
        self.info().part == InvoicePart::Totals
    }

    /// Whether a field of this type can give it.
    pub fn takes(self, kind: Kind) -> bool {
        match self.info().kind {
            TermKind::Text => matches!(kind, Kind::String | Kind::Number),
            TermKind::Number => matches!(kind, Kind::Number | Kind::Currency),
            TermKind::Date => matches!(kind, Kind::Date | Kind::DateTime),
        }
    }
}

/// Such as `“Invoice number” (BT-1)`.
impl fmt::Display for InvoiceTerm {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "“{}” (BT-{})", self.info().label, self.info().number)
    }
}

impl TermSource {
    pub fn field(&self) -> Option<&FieldRef> {
        if let TermSource::Field(field) = self { Some(field) } else { None }
    }
}

impl EInvoice {
    /// Of the XML, inside the PDF.
    pub const FILE_NAME: &str = "factur-x.xml";

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// The required terms that nothing gives.
    pub fn lacks(&self) -> impl Iterator<Item = InvoiceTerm> {
        let all = InvoiceTerm::ALL.iter().copied();
        all.filter(|term| term.is_required() && !self.terms.contains_key(term))
    }

    pub fn fields(&self) -> impl Iterator<Item = &FieldRef> {
        self.terms.values().filter_map(TermSource::field)
    }

    pub fn fields_mut(&mut self) -> impl Iterator<Item = &mut FieldRef> {
        self.terms.values_mut().filter_map(|source| match source {
            TermSource::Field(field) => Some(field),
            TermSource::Text(_) => None,
        })
    }
}
