using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.History;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Files on their way to the topics. Every record passes the stream's own decoder before any is sent.</summary>
/// <param name="topics">Null if the records are only to be looked at.</param>
public sealed class Import(Settings settings, ImportOptions options, ITransport? topics = null) : IDisposable
{
    private readonly Region region = settings.Grid.ToRegion();
    private readonly MessageDecoder decoder = new(settings);
    private readonly SortedDictionary<Topic, Spool> spools = [];
    private readonly List<FileReport> reports = [];
    private readonly Dictionary<string, NamedRow> namedRows = [];
    private StandingPlots? standingPlots;
    private bool hasRaster;

    public IReadOnlyList<FileReport> Reports => reports;

    public long Records => spools.Values.Sum(spool => spool.Count);

    /// <summary>Called as each file is begun, with its name.</summary>
    public Action<string> OnFile { get; init; } = _ => { };

    /// <summary>Called for each record, as it is checked and as it is sent.</summary>
    public Action OnRecord { get; init; } = () => { };

    public static bool IsRaster(string path, TableOptions options)
    {
        using var file = InputFile.Open(new NamedPath(path), options.Table);
        return file.Format == FileFormat.GeoTiff || file.Format == FileFormat.Hdf5;
    }

    /// <summary>Reads and checks the files, and keeps their good records for <see cref="Send"/>.</summary>
    /// <exception cref="InputException">A file cannot be read at all.</exception>
    public void Check(IReadOnlyList<NamedPath> files, CancellationToken cancellation)
    {
        var recogniser = new Recogniser(files, options, LossHistory(cancellation), TilesNear(cancellation));
        foreach (NamedPath path in recogniser.Files)
        {
            OnFile(path.Name);
            using var file = InputFile.Open(path, options.Table.Table);
            var reading = new Reading(file, Origin.Of(path), options, settings, region, new FileReport(path.Name, options.Topic))
            {
                Cancellation = cancellation,
            };
            reports.Add(reading.Report);
            hasRaster |= file.Format == FileFormat.GeoTiff || (file.Format == FileFormat.Hdf5 && options.Topic == Topic.Covariates);
            Keep(reading, recogniser.Read(reading));
        }

        foreach ((Reading reading, IEnumerable<Draft> drafts) in recogniser.Finish())
        {
            Keep(reading, drafts);
        }
    }

    /// <param name="outcome">What the error says has come of it.</param>
    /// <exception cref="InputException">A row was bad, and bad rows are not to be skipped.</exception>
    public void RefuseBadRows(string outcome)
    {
        long badRows = reports.Sum(report => report.BadRows);
        if (badRows > 0 && (!options.SkipBad || Records == 0))
        {
            (string verb, string them) = badRows == 1 ? ("is", "it") : ("are", "them");
            string advice = Records == 0 ? "no row is good." : $"mend {them}, or pass --skip-bad to use the rest.";
            string ofAll = hasRaster ? "of the records" : $"of {reports.Sum(report => report.Read):N0} rows";
            string summary = $"{outcome}. {badRows:N0} {ofAll} {verb} bad: {advice}";
            throw new InputException(string.Join(badRows == 1 ? ' ' : '\n', reports.SelectMany(report => report.Faults).Append(summary)));
        }
    }

    /// <summary>The good records, decoded, for a caller that uses them itself.</summary>
    public IEnumerable<Change> Changes()
    {
        RefuseBadRows("Nothing was used");
        return SpoolOf(options.Topic).ReadAll().Select(message => decoder.Decode(options.Topic, message));
    }

    public void Send(CancellationToken cancellation)
    {
        RefuseBadRows("Nothing was sent");
        foreach ((Topic topic, Spool spool) in spools)
        {
            IEnumerable<Message> messages = spool.ReadAll().Select(message =>
            {
                OnRecord();
                return message;
            });
            topics!.CreateTopics([topic.Name()], cancellation);
            messages = hasRaster || spool.Count >= BatchPacker.WorthwhileRecords
                ? new BatchPacker(topic, region, topics.CountPartitions(topic.Name(), cancellation)).Pack(messages)
                : messages;
            topics.Append(topic.Name(), messages, cancellation);
        }
    }

    public void Dispose() => spools.Values.ToList().ForEach(spool => spool.Dispose());

    private Spool SpoolOf(Topic topic) => spools.TryGetValue(topic, out Spool? spool) ? spool : spools[topic] = new Spool();

    /// <summary>The tiles that hold a point of the table that <c>--near</c> names.</summary>
    private Tile[]? TilesNear(CancellationToken cancellation)
    {
        if (options.Near is not string path)
        {
            return null;
        }

        using var file = InputFile.Open(new NamedPath(path));
        var reading =
            new Reading(file, Origin: default, new ImportOptions(Topic.Plots), settings, region, new FileReport(path, Topic.Plots))
            {
                Cancellation = cancellation,
            };
        return PointTable.TilesOf(reading);
    }

    private IEnumerable<Touch> LossHistory(CancellationToken cancellation)
    {
        var history = new TopicHistory(settings, Topic.ForestLoss);
        IEnumerable<Touch> pending = SpoolOf(Topic.ForestLoss).ReadAll().SelectMany(message => history.Of(message, partition: 0));
        foreach (Touch touch in (topics is null ? [] : history.Read(topics, cancellation)).Concat(pending))
        {
            yield return touch;
        }
    }

    private void Keep(Reading reading, IEnumerable<Draft> drafts)
    {
        (FileReport report, bool isTable) = (reading.Report, TableFile.IsTable(reading.File.Format));
        var ids = new RecordIds(reading.File.Name, namedRows);
        using CellAverager? averager = options.Topic == Topic.Covariates && isTable ? new CellAverager(decoder, settings) : null;
        Dictionary<string, string> provenance = Provenance(reading);
        string origin = Draft.Json(reading.Origin.ToString());
        foreach (Draft draft in drafts)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            Topic topic = report.Topic!.Value;
            if (topic != Topic.Covariates)
            {
                ids.Assign(draft, isTable);
            }

            foreach ((string field, string json) in provenance)
            {
                draft[field] ??= json;
            }

            draft[Origin.Field] = origin;
            if (Checked(draft, topic, reading) is Message message)
            {
                (averager is null ? SpoolOf(topic).Add : new Action<Message>(averager.Add))(message);
            }

            OnRecord();
        }

        averager?.MoveTo(SpoolOf(Topic.Covariates), report);
        if (ids.Repeats > 0)
        {
            report.Note($"rows that repeat an earlier one exactly count once, and there are {ids.Repeats:N0}.");
        }
    }

    /// <summary>The source and revision of records that have none of their own. Wire records are left as they are.</summary>
    private Dictionary<string, string> Provenance(Reading reading)
    {
        Dictionary<string, string> fields = [];
        if (reading.File.Format != FileFormat.JsonLines)
        {
            fields["source"] = Draft.Json(options.Set.GetValueOrDefault("source") ?? reading.Origin.Name);
            if (options.Set.GetValueOrDefault("revision") is string revision)
            {
                fields["revision"] = revision.Length > 0 && revision.All(char.IsAsciiDigit) ? revision : Draft.Json(revision);
            }
        }

        return fields;
    }

    private Message? Checked(Draft draft, Topic topic, Reading reading)
    {
        FileReport report = reading.Report;
        byte[] value = draft.ToBytes();
        Change change = draft.Fault ?? decoder.Decode(topic, new Message(Key: null, value));
        if (topic == Topic.Plots && topics is not null && change is RecordChange plot && namedRows.ContainsKey(draft["id"] ?? ""))
        {
            standingPlots ??= new StandingPlots(new TopicHistory(settings, topic).Read(topics, reading.Cancellation));
            change = standingPlots.Clash(plot, reading.Origin.Name) ?? change;
        }

        if (change is Rejection fault)
        {
            report.AddFault(draft, fault);
            return null;
        }

        report.Records.Add(change, region, settings);
        string key = change is CovariateChange cell ? CovariateDecoder.KeyOf(cell.Cell, cell.Year, region.Grid) : ((RecordChange)change).Id;
        return new Message(Encoding.UTF8.GetBytes(key), value);
    }
}
