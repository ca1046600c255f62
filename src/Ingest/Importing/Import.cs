using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Rasters;
using StreamCarbon.Ingest.Importing.Tables;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Files on their way to a topic. Every row passes the stream's own decoder before any is sent.</summary>
public sealed class Import : IDisposable
{
    /// <summary>From this many records on, and for any raster, Arrow batches are sent. Below it JSON is easier to look at.</summary>
    private const int BulkRecords = 10_000;

    private readonly Settings settings;
    private readonly ImportOptions options;
    private readonly Region region;
    private readonly MessageDecoder decoder;
    private readonly Boundaries? boundaries;
    private readonly Spool spool;
    private readonly List<FileReport> reports = [];
    private readonly Dictionary<string, NamedRow> namedRows = [];
    private readonly List<RasterClaim> rasters = [];

    public Import(Settings settings, ImportOptions options)
    {
        this.settings = settings;
        this.options = options;
        region = settings.Grid.ToRegion();
        decoder = new MessageDecoder(region.Grid, AllometryTable.For(settings));
        boundaries = Boundaries.For(options);
        spool = new Spool();
    }

    public IReadOnlyList<FileReport> Reports => reports;

    public long Records => spool.Count;

    public static bool IsRaster(string path) => new InputFile(path, path).Format == FileFormat.GeoTiff;

    /// <summary>Reads and checks a file, and keeps its good rows for <see cref="Send"/>.</summary>
    /// <param name="name">What errors call the file.</param>
    /// <param name="onRow">Called once for each row.</param>
    public void Check(string path, string name, Action onRow, CancellationToken cancellation)
    {
        var file = new InputFile(path, name);
        var report = new FileReport(name);
        var ids = new RecordIds(name, namedRows);
        using CellAverager? averager = options.Topic == Topic.Covariates && file.Format is FileFormat.Csv or FileFormat.GeoJson
            ? new CellAverager(decoder, settings)
            : null;
        foreach (Draft draft in Read(file, report))
        {
            cancellation.ThrowIfCancellationRequested();
            if (options.Topic != Topic.Covariates)
            {
                ids.Assign(draft, isTable: file.Format != FileFormat.JsonLines);
            }

            Keep(draft, report, averager is null ? spool.Add : averager.Add);
            onRow();
        }

        averager?.MoveTo(spool, report);
        if (ids.Repeats > 0)
        {
            report.Note($"rows that repeat an earlier one exactly count once, and there are {ids.Repeats:N0}.");
        }

        reports.Add(report);
    }

    /// <summary>The good rows, decoded, for a caller that uses them itself.</summary>
    /// <exception cref="InputException">A row was bad, and bad rows are not to be skipped.</exception>
    public IEnumerable<Change> Changes()
    {
        RefuseBadRows("Nothing was used");
        return spool.ReadAll().Select(message => decoder.Decode(options.Topic, message));
    }

    /// <exception cref="InputException">A row was bad, and bad rows are not to be skipped. Nothing was sent.</exception>
    public void Send(ITransport transport, Action onRecord, CancellationToken cancellation)
    {
        RefuseBadRows("Nothing was sent");
        IEnumerable<Message> Messages()
        {
            foreach (Message message in spool.ReadAll())
            {
                yield return message;
                onRecord();
            }
        }

        transport.CreateTopics([options.Topic.Name()], cancellation);
        IEnumerable<Message> messages = Records >= BulkRecords || rasters.Count > 0
            ? new BatchPacker(options.Topic, region, transport.CountPartitions(options.Topic.Name(), cancellation)).Pack(Messages())
            : Messages();
        transport.Append(options.Topic.Name(), messages, cancellation);
    }

    public void Dispose() => spool.Dispose();

    private void RefuseBadRows(string outcome)
    {
        long badRows = reports.Sum(report => report.BadRows);
        if (badRows > 0 && (!options.SkipBad || Records == 0))
        {
            string advice = Records == 0 ? "no row is good." : "mend them, or pass --skip-bad to use the rest.";
            string summary = $"{outcome}. {badRows:N0} of {badRows + Records:N0} rows are bad: {advice}";
            throw new InputException(string.Join('\n', reports.SelectMany(report => report.Faults).Append(summary)));
        }
    }

    private IEnumerable<Draft> Read(InputFile file, FileReport report)
    {
        OptionFit.Check(options, file);
        return file.Format switch
        {
            FileFormat.JsonLines => JsonLinesFile.Read(file, options),
            FileFormat.Csv => TableImport.Read(CsvFile.Open(file), options, boundaries, report),
            FileFormat.GeoJson => TableImport.Read(GeoJsonFile.Open(file), options, boundaries, report),
            FileFormat.Workbook => throw file.Error("it is an Excel workbook. Save the sheet as CSV."),
            _ => RasterImport.Read(file, options, settings, rasters, report),
        };
    }

    private void Keep(Draft draft, FileReport report, Action<Message> keep)
    {
        byte[] value = draft.ToBytes();
        Change change = draft.Fault ?? decoder.Decode(options.Topic, new Message(Key: null, value));
        if (change is Rejection fault)
        {
            report.AddFault(draft, fault);
            return;
        }

        string key = change is CovariateChange covariates
            ? CovariateDecoder.KeyOf(covariates.Cell, covariates.Year, region.Grid)
            : ((RecordChange)change).Id;
        keep(new Message(Encoding.UTF8.GetBytes(key), value));
        report.GoodRows++;
    }
}
