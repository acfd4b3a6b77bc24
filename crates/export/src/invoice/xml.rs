//! An invoice in UN/CEFACT's Cross Industry Invoice, whose schema fixes the order of the elements.

use beryl_model::InvoiceTerm::{self, *};
use beryl_value::{Date, Decimal};

use super::reading::Terms;
use super::sums::{Invoice, Line, Vat, in_cents};
use crate::escape::{Escaped, put};

const START: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<rsm:CrossIndustryInvoice xmlns:rsm="urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100" xmlns:ram="urn:un:unece:uncefact:data:standard:ReusableAggregateBusinessInformationEntity:100" xmlns:udt="urn:un:unece:uncefact:data:standard:UnqualifiedDataType:100">
"#;

/// The terms of the seller, or of the buyer.
struct Party {
    element: &'static str,
    name: InvoiceTerm,
    registration: InvoiceTerm,
    postal_code: InvoiceTerm,
    street: InvoiceTerm,
    city: InvoiceTerm,
    country: InvoiceTerm,
    email: InvoiceTerm,
    /// Each with its scheme.
    tax_numbers: &'static [(InvoiceTerm, &'static str)],
}

const SELLER: Party = Party {
    element: "SellerTradeParty",
    name: SellerName,
    registration: SellerRegistration,
    postal_code: SellerPostalCode,
    street: SellerStreet,
    city: SellerCity,
    country: SellerCountry,
    email: SellerEmail,
    tax_numbers: &[(SellerVatId, "VA"), (SellerTaxNumber, "FC")],
};

const BUYER: Party = Party {
    element: "BuyerTradeParty",
    name: BuyerName,
    registration: BuyerRegistration,
    postal_code: BuyerPostalCode,
    street: BuyerStreet,
    city: BuyerCity,
    country: BuyerCountry,
    email: BuyerEmail,
    tax_numbers: &[(BuyerVatId, "VA")],
};

/// A name without a prefix is `ram`'s.
struct Xml {
    out: String,
    depth: usize,
}

fn prefix(name: &str) -> &'static str {
    if name.contains(':') { "" } else { "ram:" }
}

impl Xml {
    fn line(&mut self, line: std::fmt::Arguments) {
        put!(&mut self.out, "{:indent$}{line}\n", "", indent = 2 * self.depth);
    }

    fn within(&mut self, name: &str, inside: impl FnOnce(&mut Xml)) {
        let prefix = prefix(name);
        self.line(format_args!("<{prefix}{name}>"));
        self.depth += 1;
        inside(self);
        self.depth -= 1;
        self.line(format_args!("</{prefix}{name}>"));
    }

    /// `path` has the names of nested elements, with a slash between them. The last gets the
    /// attribute. With no value there is no element.
    fn qualified(&mut self, path: &str, attribute: Option<(&str, &str)>, value: Option<String>) {
        let Some(value) = value else { return };
        if let Some((outer, rest)) = path.split_once('/') {
            return self.within(outer, |xml| xml.qualified(rest, attribute, Some(value)));
        }
        let prefix = prefix(path);
        let attribute = attribute.map(|(name, value)| format!(r#" {name}="{}""#, Escaped(value)));
        let attribute = attribute.unwrap_or_default();

        self.line(format_args!("<{prefix}{path}{attribute}>{}</{prefix}{path}>", Escaped(&value)));
    }

    fn text(&mut self, path: &str, text: Option<&str>) {
        self.qualified(path, None, text.map(str::to_owned));
    }

    fn amount(&mut self, name: &str, amount: Option<Decimal>) {
        self.qualified(name, None, amount.map(money));
    }

    fn date(&mut self, path: &str, date: Option<Date>) {
        let digits = date.map(|date| date.to_string().replace('-', ""));
        self.qualified(&format!("{path}/udt:DateTimeString"), Some(("format", "102")), digits);
    }

    fn vat(&mut self, name: &str, vat: &Vat) {
        self.within(name, |xml| {
            xml.text("TypeCode", Some("VAT"));
            xml.category_and_rate(vat);
        });
    }

    fn category_and_rate(&mut self, vat: &Vat) {
        self.text("CategoryCode", Some(&vat.category));
        self.text("RateApplicablePercent", Some(&vat.rate.to_string()));
    }

    fn allowance_or_charge(
        &mut self,
        is_charge: bool,
        amount: Decimal,
        more: impl FnOnce(&mut Xml),
    ) {
        self.within("SpecifiedTradeAllowanceCharge", |xml| {
            xml.text("ChargeIndicator/udt:Indicator", Some(&is_charge.to_string()));
            xml.amount("ActualAmount", Some(amount));
            more(xml);
        });
    }
}

fn money(amount: Decimal) -> String {
    // A sum can be a zero with a minus sign.
    format!("{:.2}", in_cents(amount).normalize())
}

fn line(xml: &mut Xml, Line { terms, vat, net }: &Line, number: usize) {
    const DISCOUNT: &str = "95";
    let number = number.to_string();
    let unit = Some(("unitCode", terms.text(Unit).unwrap_or("C62")));
    let figure = |term| terms.number(term).map(|number| number.to_string());
    xml.text("AssociatedDocumentLineDocument/LineID", terms.text(LineId).or(Some(&number)));
    xml.within("SpecifiedTradeProduct", |xml| {
        xml.text("SellerAssignedID", terms.text(ItemId));
        xml.text("Name", terms.text(ItemName));
    });
    xml.within("SpecifiedLineTradeAgreement", |xml| {
        xml.within("NetPriceProductTradePrice", |xml| {
            xml.qualified("ChargeAmount", None, figure(Price));
            xml.qualified("BasisQuantity", unit, figure(PriceQuantity));
        });
    });
    xml.qualified("SpecifiedLineTradeDelivery/BilledQuantity", unit, figure(Quantity));
    xml.within("SpecifiedLineTradeSettlement", |xml| {
        xml.vat("ApplicableTradeTax", vat);
        if let Some(off) = terms.number(LineDiscount).filter(|off| !off.is_zero()) {
            xml.allowance_or_charge(false, off, |xml| xml.text("ReasonCode", Some(DISCOUNT)));
        }
        xml.amount("SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount", Some(*net));
    });
}

fn party(xml: &mut Xml, head: &Terms, party: &Party, id: Option<&str>) {
    xml.within(party.element, |xml| {
        xml.text("ID", id);
        xml.text("Name", head.text(party.name));
        xml.text("SpecifiedLegalOrganization/ID", head.text(party.registration));
        xml.within("PostalTradeAddress", |xml| {
            xml.text("PostcodeCode", head.text(party.postal_code));
            xml.text("LineOne", head.text(party.street));
            xml.text("CityName", head.text(party.city));
            xml.text("CountryID", head.text(party.country));
        });
        let owned = |term| head.text(term).map(str::to_owned);
        xml.qualified(
            "URIUniversalCommunication/URIID",
            Some(("schemeID", "EM")),
            owned(party.email),
        );
        for (term, scheme) in party.tax_numbers {
            xml.qualified("SpecifiedTaxRegistration/ID", Some(("schemeID", scheme)), owned(*term));
        }
    });
}

fn agreement(xml: &mut Xml, head: &Terms) {
    // Something must identify the seller, and a tax number as such does not.
    let is_known = head.has(SellerVatId) || head.has(SellerRegistration);
    xml.text("BuyerReference", head.text(BuyerReference));
    party(xml, head, &SELLER, head.text(SellerTaxNumber).filter(|_| !is_known));
    party(xml, head, &BUYER, head.text(BuyerId));
    xml.text("BuyerOrderReferencedDocument/IssuerAssignedID", head.text(OrderReference));
}

fn payment_means(xml: &mut Xml, head: &Terms) {
    const SEPA_TRANSFER: &str = "58";
    const TRANSFER: &str = "30";
    let is_in_euros = head.text(Currency) == Some("EUR");
    xml.text("TypeCode", Some(if is_in_euros { SEPA_TRANSFER } else { TRANSFER }));
    xml.text("PayeePartyCreditorFinancialAccount/IBANID", head.text(Iban));
    xml.text("PayeeSpecifiedCreditorFinancialInstitution/BICID", head.text(Bic));
}

fn totals(xml: &mut Xml, invoice: &Invoice) {
    let extra = |is_charge| invoice.extras.iter().find(|it| it.is_charge == is_charge);
    let currency = invoice.head.text(Currency).map(|code| ("currencyID", code));
    xml.amount("LineTotalAmount", Some(invoice.line_total()));
    xml.amount("ChargeTotalAmount", extra(true).map(|extra| extra.amount));
    xml.amount("AllowanceTotalAmount", extra(false).map(|extra| extra.amount));
    xml.amount("TaxBasisTotalAmount", Some(invoice.net()));
    xml.qualified("TaxTotalAmount", currency, Some(money(invoice.vat())));
    xml.amount("GrandTotalAmount", Some(invoice.gross()));
    xml.amount("TotalPrepaidAmount", invoice.paid());
    xml.amount("DuePayableAmount", Some(invoice.due()));
}

fn settlement(xml: &mut Xml, invoice: &Invoice) {
    let head = &invoice.head;
    xml.text("PaymentReference", head.text(PaymentReference));
    xml.text("InvoiceCurrencyCode", head.text(Currency));
    if head.has(Iban) {
        xml.within("SpecifiedTradeSettlementPaymentMeans", |xml| payment_means(xml, head));
    }
    for tax in &invoice.taxes {
        xml.within("ApplicableTradeTax", |xml| {
            xml.amount("CalculatedAmount", Some(tax.amount()));
            xml.text("TypeCode", Some("VAT"));
            xml.text("ExemptionReason", tax.exemption.as_deref());
            xml.amount("BasisAmount", Some(tax.basis));
            xml.category_and_rate(&tax.vat);
        });
    }
    for extra in &invoice.extras {
        xml.allowance_or_charge(extra.is_charge, extra.amount, |xml| {
            xml.text("Reason", Some(&extra.reason));
            xml.vat("CategoryTradeTax", &extra.vat);
        });
    }
    if head.has(PaymentTerms) || head.has(DueDate) {
        xml.within("SpecifiedTradePaymentTerms", |xml| {
            xml.text("Description", head.text(PaymentTerms));
            xml.date("DueDateDateTime", head.date(DueDate));
        });
    }
    xml.within("SpecifiedTradeSettlementHeaderMonetarySummation", |xml| totals(xml, invoice));
    xml.text("InvoiceReferencedDocument/IssuerAssignedID", head.text(PrecedingInvoice));
}

pub(super) fn write(invoice: &Invoice) -> String {
    let head = &invoice.head;
    let mut xml = Xml { out: START.to_owned(), depth: 1 };
    xml.text(
        "rsm:ExchangedDocumentContext/GuidelineSpecifiedDocumentContextParameter/ID",
        Some("urn:cen.eu:en16931:2017"),
    );
    xml.within("rsm:ExchangedDocument", |xml| {
        xml.text("ID", head.text(Number));
        xml.text("TypeCode", Some(invoice.type_code()));
        xml.date("IssueDateTime", head.date(IssueDate));
        xml.text("IncludedNote/Content", head.text(Note));
    });
    xml.within("rsm:SupplyChainTradeTransaction", |xml| {
        for (number, own) in (1..).zip(&invoice.lines) {
            xml.within("IncludedSupplyChainTradeLineItem", |xml| line(xml, own, number));
        }
        xml.within("ApplicableHeaderTradeAgreement", |xml| agreement(xml, head));
        xml.within("ApplicableHeaderTradeDelivery", |xml| {
            xml.text("ShipToTradeParty/PostalTradeAddress/CountryID", head.text(DeliveryCountry));
            xml.date("ActualDeliverySupplyChainEvent/OccurrenceDateTime", head.date(DeliveryDate));
        });
        xml.within("ApplicableHeaderTradeSettlement", |xml| settlement(xml, invoice));
    });
    xml.out + "</rsm:CrossIndustryInvoice>\n"
}
