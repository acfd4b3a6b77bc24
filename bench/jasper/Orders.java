import java.io.File;
import java.text.SimpleDateFormat;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import net.sf.jasperreports.engine.JRParameter;
import net.sf.jasperreports.engine.JasperCompileManager;
import net.sf.jasperreports.engine.JasperExportManager;
import net.sf.jasperreports.engine.JasperFillManager;
import net.sf.jasperreports.engine.JasperPrint;
import net.sf.jasperreports.engine.JasperReport;
import net.sf.jasperreports.engine.data.JRCsvDataSource;

/** Makes the benchmark's PDF with JasperReports, several times in one JVM, and prints the times. */
public final class Orders {
    private Orders() {}

    /** Takes the report's JRXML, the CSV file, the PDF to write, and the number of runs. */
    public static void main(String[] arguments) throws Exception {
        JasperReport report = JasperCompileManager.compileReport(arguments[0]);
        for (int run = 0; run < Integer.parseInt(arguments[3]); run++) {
            long began = System.nanoTime();
            JasperPrint pages = fill(report, new File(arguments[1]));
            long filled = System.nanoTime();
            JasperExportManager.exportReportToPdfFile(pages, arguments[2]);
            long exported = System.nanoTime();
            System.out.printf(
                    Locale.US,
                    "fill_wall=%.2f export_wall=%.2f%n",
                    (filled - began) / 1e9,
                    (exported - filled) / 1e9);
        }
    }

    /** Reads and sorts the rows, and lays out the pages. */
    private static JasperPrint fill(JasperReport report, File file) throws Exception {
        JRCsvDataSource rows = new JRCsvDataSource(file, "UTF-8");
        rows.setUseFirstRowAsHeader(true);
        rows.setDateFormat(new SimpleDateFormat("yyyy-MM-dd"));
        Map<String, Object> parameters = new HashMap<>();
        parameters.put(JRParameter.REPORT_LOCALE, Locale.US);
        try {
            return JasperFillManager.fillReport(report, parameters, rows);
        } finally {
            rows.close();
        }
    }
}
