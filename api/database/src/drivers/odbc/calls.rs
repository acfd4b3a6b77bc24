//! The ODBC driver manager, loaded when it is first wanted so that Beryl runs where there is none.
//!
//! This is the only unsafe code. Each call passes a live handle of the right type, and buffers with
//! their true lengths.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::ptr::{null, null_mut};
use std::sync::LazyLock;
use std::sync::mpsc::{RecvTimeoutError, channel};

use libloading::Library;

use crate::drivers::ObjectName;
use crate::stop::POLL;
use crate::{DatabaseError, DriverError, Outcome, Stop};

type Raw = *mut c_void;
type Code = i16;
type Wide = *const u16;

const LIBRARIES: [&str; 4] = ["libodbc.so.2", "libodbc.so.1", "libodbc.2.dylib", "odbc32.dll"];
const ENVIRONMENT: i16 = 1;
const CONNECTION: i16 = 2;
const STATEMENT: i16 = 3;
const NO_DATA: Code = 100;
const NULL_DATA: isize = -1;
const TERMINATED: i16 = -3;
const C_CHAR: i16 = 1;
const C_WCHAR: i16 = -8;
const C_BINARY: i16 = -2;
const LONGEST_VALUE: usize = 64 << 20;

macro_rules! functions {
    ($($name:ident($($argument:ty),*);)*) => {
        #[allow(non_snake_case, clippy::type_complexity)]
        struct Functions {
            $($name: unsafe extern "system" fn($($argument),*) -> Code,)*
            _library: Library,
        }

        impl Functions {
            fn load() -> Option<Functions> {
                // SAFETY: these are the system's driver manager, and the signatures are those of
                // ODBC 3.
                unsafe {
                    let library = LIBRARIES.into_iter().find_map(|name| Library::new(name).ok())?;
                    Some(Functions { $($name: *library.get(stringify!($name).as_bytes()).ok()?,)* _library: library })
                }
            }
        }
    };
}

functions! {
    SQLAllocHandle(i16, Raw, *mut Raw);
    SQLFreeHandle(i16, Raw);
    SQLSetEnvAttr(Raw, i32, usize, i32);
    SQLSetConnectAttrW(Raw, i32, usize, i32);
    SQLDriverConnectW(Raw, Raw, Wide, i16, *mut u16, i16, *mut i16, u16);
    SQLGetInfoW(Raw, u16, *mut u16, i16, *mut i16);
    SQLEndTran(i16, Raw, i16);
    SQLDisconnect(Raw);
    SQLGetDiagRecW(i16, Raw, i16, *mut u16, *mut i32, *mut u16, i16, *mut i16);
    SQLBindParameter(Raw, u16, i16, i16, i16, usize, i16, *const c_void, isize, *const isize);
    SQLExecDirectW(Raw, Wide, i32);
    SQLNumResultCols(Raw, *mut i16);
    SQLDescribeColW(Raw, u16, *mut u16, i16, *mut i16, *mut i16, *mut usize, *mut i16, *mut i16);
    SQLColAttributeW(Raw, u16, u16, *mut u16, i16, *mut i16, *mut isize);
    SQLFetch(Raw);
    SQLMoreResults(Raw);
    SQLSetStmtAttrW(Raw, i32, usize, i32);
    SQLGetData(Raw, u16, i16, *mut c_void, isize, *mut isize);
    SQLCancel(Raw);
    SQLTablesW(Raw, Wide, i16, Wide, i16, Wide, i16, Wide, i16);
    SQLProceduresW(Raw, Wide, i16, Wide, i16, Wide, i16);
    SQLProcedureColumnsW(Raw, Wide, i16, Wide, i16, Wide, i16, Wide, i16);
    SQLPrimaryKeysW(Raw, Wide, i16, Wide, i16, Wide, i16);
    SQLForeignKeysW(Raw, Wide, i16, Wide, i16, Wide, i16, Wide, i16, Wide, i16, Wide, i16);
}

static FUNCTIONS: LazyLock<Option<Functions>> = LazyLock::new(Functions::load);

struct Handle {
    api: &'static Functions,
    kind: i16,
    raw: Raw,
}

/// The fields are dropped in this order.
pub struct Connection {
    handle: Handle,
    _environment: Handle,
}

/// The result of a statement.
pub struct Cursor<'a> {
    handle: Handle,
    _connection: &'a Connection,
}

pub struct Parameter {
    pub sql_type: i16,
    pub size: usize,
    pub decimals: i16,
    pub text: Option<String>,
}

pub struct ColumnInfo {
    pub name: String,
    pub sql_type: i16,
    /// The database's own, in lower case.
    pub type_name: String,
    pub size: usize,
    pub decimals: i16,
}

/// What to ask.
pub enum Ask<'a> {
    /// With the most rows that are wanted.
    Sql(&'a str, &'a [Parameter], Option<u32>),
    Tables,
    Procedures,
    ProcedureColumns(ObjectName<'a>),
    PrimaryKeys(ObjectName<'a>),
    ForeignKeys(ObjectName<'a>),
}

fn wide(text: &str) -> Vec<u16> {
    text.encode_utf16().chain([0]).collect()
}

fn narrow(units: &[u16]) -> String {
    String::from_utf16_lossy(units.split(|unit| *unit == 0).next().unwrap_or_default())
}

impl Handle {
    fn new(api: &'static Functions, kind: i16, parent: Raw) -> Outcome<Handle> {
        let mut raw = null_mut();
        let code = unsafe { (api.SQLAllocHandle)(kind, parent, &mut raw) };
        if code < 0 {
            Err(DriverError::OdbcNotStarted.into())
        } else {
            Ok(Handle { api, kind, raw })
        }
    }

    fn check(&self, code: Code) -> Outcome<Code> {
        if code >= 0 {
            return Ok(code);
        }
        let mut state = [0; 6];
        let mut message = [0; 1024];
        let state_at = state.as_mut_ptr();
        let message_at = message.as_mut_ptr();
        unsafe {
            (self.api.SQLGetDiagRecW)(
                self.kind, self.raw, 1, state_at, &mut 0, message_at, 1023, &mut 0,
            )
        };
        let message = narrow(&message).trim().to_owned();
        Err(DriverError::OdbcRefused { message, state: narrow(&state) }.into())
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        unsafe { (self.api.SQLFreeHandle)(self.kind, self.raw) };
    }
}

impl Connection {
    /// Begins a transaction.
    pub fn open(text: &str, timeout_seconds: usize, is_read_only: bool) -> Outcome<Connection> {
        const VERSION: i32 = 200;
        const ACCESS_MODE: i32 = 101;
        const AUTOCOMMIT: i32 = 102;
        const LOGIN_TIMEOUT: i32 = 103;
        let api = FUNCTIONS.as_ref().ok_or(DriverError::OdbcNotInstalled)?;
        let environment = Handle::new(api, ENVIRONMENT, null_mut())?;
        environment.check(unsafe { (api.SQLSetEnvAttr)(environment.raw, VERSION, 3, 0) })?;
        let handle = Handle::new(api, CONNECTION, environment.raw)?;
        let text = wide(text);
        handle.check(unsafe {
            (api.SQLSetConnectAttrW)(handle.raw, LOGIN_TIMEOUT, timeout_seconds, 0);
            (api.SQLDriverConnectW)(
                handle.raw,
                null_mut(),
                text.as_ptr(),
                TERMINATED,
                null_mut(),
                0,
                null_mut(),
                0,
            )
        })?;
        let connection = Connection { handle, _environment: environment };
        let set = |name, value| {
            connection
                .handle
                .check(unsafe { (api.SQLSetConnectAttrW)(connection.handle.raw, name, value, 0) })
        };
        if is_read_only { set(ACCESS_MODE, 1).or(set(AUTOCOMMIT, 0)) } else { set(AUTOCOMMIT, 0) }?;
        Ok(connection)
    }

    pub fn commit(&self) -> Outcome<()> {
        const COMMIT: i16 = 0;
        self.handle
            .check(unsafe { (self.handle.api.SQLEndTran)(CONNECTION, self.handle.raw, COMMIT) })
            .map(drop)
    }

    pub fn info(&self, item: u16) -> String {
        let mut text = [0u16; 128];
        unsafe {
            (self.handle.api.SQLGetInfoW)(self.handle.raw, item, text.as_mut_ptr(), 254, &mut 0)
        };
        narrow(&text)
    }

    /// Hands `read` the result, while another thread waits to cancel the statement if the task is
    /// stopped.
    pub fn ask<T>(
        &self,
        ask: Ask,
        stop: &Stop,
        read: impl FnOnce(&Cursor) -> Outcome<T>,
    ) -> Outcome<T> {
        let api = self.handle.api;
        let cursor =
            Cursor { handle: Handle::new(api, STATEMENT, self.handle.raw)?, _connection: self };
        let address = cursor.handle.raw.expose_provenance();
        let outcome = std::thread::scope(|scope| {
            let (_running, finished) = channel::<()>();
            scope.spawn(move || {
                while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if stop.check().is_err() {
                        // SAFETY: ODBC allows this call from another thread, and the scope keeps
                        // the handle alive.
                        unsafe { (api.SQLCancel)(std::ptr::with_exposed_provenance_mut(address)) };
                    }
                }
            });
            cursor.begin(ask)?;
            read(&cursor)
        });
        stop.check().and(outcome)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        const ROLLBACK: i16 = 1;
        unsafe {
            (self.handle.api.SQLEndTran)(CONNECTION, self.handle.raw, ROLLBACK);
            (self.handle.api.SQLDisconnect)(self.handle.raw);
        }
    }
}

impl Cursor<'_> {
    fn begin(&self, ask: Ask) -> Outcome<()> {
        let api = self.handle.api;
        let raw = self.handle.raw;
        let none = null();
        let all = TERMINATED;
        let object = match ask {
            Ask::Sql(sql, parameters, limit) => return self.execute(sql, parameters, limit),
            Ask::Tables | Ask::Procedures => {
                ObjectName { database: None, schema: None, name: "TABLE,VIEW" }
            }
            Ask::ProcedureColumns(object) | Ask::PrimaryKeys(object) | Ask::ForeignKeys(object) => {
                object
            }
        };
        let parts = [object.database, object.schema, Some(object.name)].map(|it| it.map(wide));
        let [database, schema, name] =
            parts.each_ref().map(|part| part.as_ref().map_or(none, Vec::as_ptr));
        let code = unsafe {
            match ask {
                Ask::Procedures => (api.SQLProceduresW)(raw, none, 0, none, 0, none, 0),
                Ask::ProcedureColumns(_) => {
                    (api.SQLProcedureColumnsW)(raw, database, all, schema, all, name, all, none, 0)
                }
                Ask::PrimaryKeys(_) => {
                    (api.SQLPrimaryKeysW)(raw, database, all, schema, all, name, all)
                }
                Ask::ForeignKeys(_) => (api.SQLForeignKeysW)(
                    raw, none, 0, none, 0, none, 0, database, all, schema, all, name, all,
                ),
                _ => (api.SQLTablesW)(raw, none, 0, none, 0, none, 0, name, all),
            }
        };
        self.handle.check(code).map(drop)
    }

    fn execute(&self, sql: &str, parameters: &[Parameter], limit: Option<u32>) -> Outcome<()> {
        const MAX_ROWS: i32 = 1;
        let api = self.handle.api;
        let raw = self.handle.raw;
        if let Some(limit) = limit {
            // With a driver that cannot, Beryl still stops reading there.
            unsafe { (api.SQLSetStmtAttrW)(raw, MAX_ROWS, limit as usize, 0) };
        }
        // ASCII goes as narrow text, which every driver can convert to numbers and dates.
        let buffer = |parameter: &Parameter| match parameter.text.as_deref() {
            None => (C_CHAR, vec![0u16], NULL_DATA),
            Some(text) if text.is_ascii() => {
                let pairs = text
                    .as_bytes()
                    .chunks(2)
                    .map(|it| u16::from_ne_bytes([it[0], it.get(1).copied().unwrap_or(0)]));
                (C_CHAR, pairs.chain([0]).collect(), text.len() as isize)
            }
            Some(text) => (C_WCHAR, wide(text), text.encode_utf16().count() as isize * 2),
        };
        // The driver reads these during the execution below, and not after.
        let buffers: Vec<_> = parameters.iter().map(buffer).collect();
        for (((c_type, units, length), it), number) in buffers.iter().zip(parameters).zip(1..) {
            let at = units.as_ptr().cast();
            let room = units.len() as isize * 2;
            self.handle.check(unsafe {
                (api.SQLBindParameter)(
                    raw,
                    number,
                    1,
                    *c_type,
                    it.sql_type,
                    it.size,
                    it.decimals,
                    at,
                    room,
                    length,
                )
            })?;
        }
        self.handle
            .check(unsafe { (api.SQLExecDirectW)(raw, wide(sql).as_ptr(), TERMINATED.into()) })
            .map(drop)
    }

    pub fn columns(&self) -> Outcome<Vec<ColumnInfo>> {
        let api = self.handle.api;
        let raw = self.handle.raw;
        let mut count = 0;
        self.handle.check(unsafe { (api.SQLNumResultCols)(raw, &mut count) })?;
        let column = |number| {
            let mut name = [0; 512];
            let mut sql_type = 0;
            let mut size = 0;
            let mut decimals = 0;
            let at = name.as_mut_ptr();
            self.handle.check(unsafe {
                (api.SQLDescribeColW)(
                    raw,
                    number,
                    at,
                    511,
                    &mut 0,
                    &mut sql_type,
                    &mut size,
                    &mut decimals,
                    &mut 0,
                )
            })?;
            const TYPE_NAME: u16 = 14;
            let mut type_name = [0; 128];
            let at = type_name.as_mut_ptr();
            unsafe { (api.SQLColAttributeW)(raw, number, TYPE_NAME, at, 254, &mut 0, &mut 0) };
            let type_name = narrow(&type_name).to_lowercase();
            Ok(ColumnInfo { name: narrow(&name), sql_type, type_name, size, decimals })
        };
        (1..=count as u16).map(column).collect()
    }

    /// Goes on to the statement's next result, if it has one. It fails if that is an error.
    pub fn next_result(&self) -> Outcome<bool> {
        let code = unsafe { (self.handle.api.SQLMoreResults)(self.handle.raw) };
        match self.handle.check(code) {
            // A driver that lacks the function has only one.
            Err(DatabaseError::Driver(DriverError::OdbcRefused { state, .. }))
                if ["IM001", "HYC00"].contains(&&*state) =>
            {
                Ok(false)
            }
            checked => Ok(checked? != NO_DATA),
        }
    }

    pub fn advance(&self) -> Outcome<bool> {
        Ok(self.handle.check(unsafe { (self.handle.api.SQLFetch)(self.handle.raw) })? != NO_DATA)
    }

    /// A value of the current row: its bytes, or its text in UTF-8. Columns count from 0, and are
    /// read in order.
    pub fn value(&self, column: usize, is_binary: bool) -> Outcome<Option<Vec<u8>>> {
        const UNITS: usize = 2048;
        let (c_type, room) =
            if is_binary { (C_BINARY, UNITS * 2) } else { (C_WCHAR, UNITS * 2 - 2) };
        let mut bytes = Vec::new();
        let mut chunk = [0u16; UNITS];
        loop {
            let mut length = 0;
            let at = chunk.as_mut_ptr().cast();
            let get = self.handle.api.SQLGetData;
            let code = unsafe {
                get(self.handle.raw, column as u16 + 1, c_type, at, UNITS as isize * 2, &mut length)
            };
            if self.handle.check(code)? == NO_DATA {
                break;
            } else if length == NULL_DATA {
                return Ok(None);
            } else if bytes.len() > LONGEST_VALUE {
                return Err(DriverError::LongValue { most_bytes: LONGEST_VALUE }.into());
            }
            let last = usize::try_from(length).ok().filter(|length| *length <= room);
            bytes.extend(
                chunk.iter().flat_map(|unit| unit.to_ne_bytes()).take(last.unwrap_or(room)),
            );
            if last.is_some() {
                break;
            }
        }
        let units =
            || bytes.as_chunks().0.iter().map(|pair| u16::from_ne_bytes(*pair)).collect::<Vec<_>>();
        Ok(Some(if is_binary { bytes } else { String::from_utf16_lossy(&units()).into_bytes() }))
    }
}
