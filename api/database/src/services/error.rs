//! Why a web service cannot be read. A `site` is a scheme, a host and a port.

use reqwest::StatusCode;

use crate::DatabaseError;

/// `words` are the service's own, after a colon, or else empty.
#[derive(Debug, thiserror::Error)]
pub enum ServiceError {
    // Its settings.
    #[error("Put the user and the password in their own boxes, not in the address.")]
    PasswordInAddress,
    #[error("The address must be whole, and begin with https:// or http://.")]
    InvalidAddress,
    #[error("For tokens: {0}")]
    TokenAddress(Box<DatabaseError>),
    #[error("This way of signing in needs a user, or a client's id.")]
    NoUser,
    #[error("A web service cannot be exported to.")]
    Writable,
    #[error("List {number} needs {lacks}.")]
    IncompleteUnnamedList { number: usize, lacks: &'static str },
    #[error("The list “{name}” needs {lacks}.")]
    IncompleteList { name: String, lacks: &'static str },
    #[error("Add a list that the service has.")]
    NoLists,
    #[error("The certificate authority cannot be read.")]
    InvalidAuthority,

    // What is asked of it.
    #[error("This connection knows no SQL, so it cannot group rows or work out an SQL Expression.")]
    NeedsSql,
    #[error(
        "A service gives one of its lists at a time. Choose each with Set Datasource Location."
    )]
    NotOneList,
    #[error("The connection has no list {0}.")]
    UnknownList(String),

    // HTTP.
    /// Why the HTTP library cannot start.
    #[error("{0}")]
    NoClient(String),
    #[error("The service at {site} cannot be reached: {cause}.")]
    Unreachable { site: String, cause: String },
    #[error("The connection to {site} was lost: {cause}.")]
    ConnectionLost { site: String, cause: String },
    /// Why a redirect was not followed.
    #[error("{0}.")]
    Redirect(String),
    #[error("The service gave “{0}”, which is no address.")]
    InvalidLink(String),
    #[error("The service leads to another site, {0}, which is not followed.")]
    OtherSite(String),
    #[error("One answer of the service is more than {} MB.", most_bytes >> 20)]
    LargeAnswer { most_bytes: usize },
    #[error("No token was given. {0}")]
    TokenRefused(Box<DatabaseError>),
    #[error("The answer at the address for tokens has no access_token.")]
    NoToken,
    #[error("The service needs a sign-in{words}.")]
    SignInNeeded { words: String },
    #[error("The service refused the sign-in{words}.")]
    SignInRefused { words: String },
    #[error("The service answered {status}{words}.")]
    Refused { status: StatusCode, words: String },
    #[error(
        "The service has had too many requests, and asks for a wait of {seconds} s, which would \
         pass this connection's time limit."
    )]
    Busy { seconds: u64 },

    // Pages.
    #[error("The list broke off at page {page}. {cause}")]
    BrokeOff { page: usize, cause: Box<DatabaseError> },
    #[error("After page {page}, the service leads back to a page that it has given.")]
    PageLoop { page: usize },
    #[error("The list has more than {most} pages.")]
    TooManyPages { most: usize },
    #[error("The service gave the same page again. Check how the list is paged.")]
    RepeatedPage,
    #[error("The answer has no field “{next}” for the next page, but has “{other}”.")]
    WrongNextField { next: String, other: String },
    #[error(
        "The first page changes from one request to the next. Say where the service starts to \
         count: put {parameter}=0 or {parameter}=1 in the list's path."
    )]
    UnknownFirstPage { parameter: String },

    // JSON and XML.
    #[error("The service's answer is not JSON: {0}.")]
    NotJson(serde_json::Error),
    #[error("The answer is not an array. Name the field that holds the records.")]
    NotAnArray,
    #[error("The answer has no array “{0}”.")]
    NoSuchArray(String),
    #[error("A record is not a JSON object.")]
    NotAnObject,
    #[error("The records have more than {most} fields.")]
    TooManyFields { most: usize },
    #[error("The service's answer is not XML: {0}.")]
    NotXml(roxmltree::Error),
    #[error("The service's answer is nested more than {most} deep.")]
    TooDeep { most: usize },

    // OData.
    #[error("The address is not that of an OData service: its $metadata is something else.")]
    NotOData,
    #[error("{0} The address must be the service's root, not one of its lists.")]
    NotTheRoot(Box<DatabaseError>),
    #[error("The service has no entity set {0}.")]
    UnknownEntitySet(String),
    #[error("The service has no property for {0}. Use Verify Database to map it.")]
    UnknownProperty(String),
    #[error("The answer holds no entities.")]
    NoEntities,

    // XMLA.
    #[error("The answer is not that of an XMLA server.")]
    NotXmla,
    #[error("An OLAP server is read through an OLAP grid.")]
    OnlyCubes,
    #[error("The OLAP server has no cube {0}.")]
    UnknownCube(String),
    #[error("The OLAP server says: {0}.")]
    OlapFault(String),
    #[error("The OLAP server's answer is not of the members that were asked for.")]
    WrongCells,
}
