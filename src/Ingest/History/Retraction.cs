using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.History;

/// <summary>The records that a file was the last to send, found on the topics by their origin. The file need not exist any more.</summary>
public sealed class Retraction
{
    private readonly Settings settings;
    private readonly ITransport topics;
    private readonly Dictionary<Subject, Standing> standing = [];
    private readonly List<string> warnings = [];

    /// <param name="file">Its name may also be a whole origin, <c>NAME@DIGEST</c>.</param>
    /// <exception cref="InputException">No such file was ingested, or several were.</exception>
    public Retraction(Settings settings, ITransport topics, NamedPath file, CancellationToken cancellation)
    {
        (this.settings, this.topics) = (settings, topics);
        Origin wanted = File.Exists(file.Path) ? Origin.Of(file) : new Origin(Path.GetFileName(file.Name), "");
        Dictionary<string, bool> isCandidate = [];
        bool IsCandidate(string text) => isCandidate.TryGetValue(text, out bool known)
            ? known
            : isCandidate[text] = Origin.Parse(text).Name == wanted.Name || IsExactly(wanted, text);
        foreach ((Subject subject, Touch touch) in History(Topics.All, cancellation))
        {
            if (touch is { IsLive: true, Origin: string origin } && IsCandidate(origin))
            {
                standing[subject] = new Standing(string.Intern(origin), touch.Revision);
            }
            else
            {
                standing.Remove(subject);
            }
        }

        string[] chosen = Choose(file.Name, wanted, [.. isCandidate.Keys.Where(IsCandidate)], isCandidate.Keys);
        foreach ((string origin, int count) in standing.Values.CountBy(record => record.Origin).Where(other => !chosen.Contains(other.Key)))
        {
            warnings.Add($"{file.Name}: {count:N0} records of another file of this name, or an earlier version, stay. "
                + $"To withdraw them too: streamcarbon retract {ShellWord.Of(origin)}");
        }

        standing.Where(record => !chosen.Contains(record.Value.Origin)).ToList().ForEach(record => standing.Remove(record.Key));
        if (Displaced(chosen, cancellation) is [_, ..] others)
        {
            warnings.Add($"{file.Name}: some of its records had repeated or replaced those of {Excerpt.List(others)}. "
                + "Ingest that again to restore them.");
        }
    }

    /// <summary>How many records each topic loses. For covariates, one is a layer of a cell and year.</summary>
    public IEnumerable<KeyValuePair<Topic, int>> Counts => standing.Keys.CountBy(subject => subject.Topic).OrderBy(topic => topic.Key);

    public IReadOnlyList<string> Warnings => warnings;

    public void Send(CancellationToken cancellation)
    {
        Region region = settings.Grid.ToRegion();
        foreach ((Topic topic, int count) in Counts)
        {
            int partitions = topics.CountPartitions(topic.Name(), cancellation);
            IEnumerable<Message> messages = standing
                .Where(record => record.Key.Topic == topic)
                .OrderBy(record => (record.Key.Year, region.TileOf(record.Key.Cell).Row, region.TileOf(record.Key.Cell).Column))
                .Select(record => Withdrawal(record.Key, record.Value.Revision, partitions));
            messages = count >= BatchPacker.WorthwhileRecords ? new BatchPacker(topic, region, partitions).Pack(messages) : messages;
            topics.Append(topic.Name(), messages, cancellation);
        }
    }

    private static bool IsExactly(Origin wanted, string origin) =>
        origin == wanted.Name || (wanted.Digest.Length > 0 && Origin.Parse(origin).Digest == wanted.Digest);

    private IEnumerable<(Subject Subject, Touch Touch)> History(IEnumerable<Topic> read, CancellationToken cancellation) =>
        from topic in read
        from touch in new TopicHistory(settings, topic).Read(topics, cancellation)
        select (new Subject(topic, touch.Partition, touch.Name, touch.Cell, touch.Year), touch);

    /// <summary>Content decides, under whatever name it was sent. If that was never sent, the name must be beyond doubt.</summary>
    private string[] Choose(string name, Origin wanted, string[] candidates, IEnumerable<string> everSent)
    {
        string[] exact = Array.FindAll(candidates, text => IsExactly(wanted, text));
        string[] live = [.. standing.Values.Select(record => record.Origin).Distinct()];
        if (candidates.Length == 0)
        {
            string known = Excerpt.List(everSent.Select(text => Origin.Parse(text).Name).Distinct());
            string hint = known.Length > 0 ? $" The files that gave any are {known}." : "";
            throw new InputException($"{name}: no record came from such a file.{hint}");
        }

        if (exact.Length == 0 && live.Length > 1)
        {
            throw new InputException(
                $"{name}: {live.Length} files of this name were ingested. Name one of {string.Join(", ", live.Select(ShellWord.Of))}.");
        }

        return exact.Length > 0 ? exact : live;
    }

    /// <summary>The other files whose records stood where this one's do.</summary>
    private string[] Displaced(string[] chosen, CancellationToken cancellation)
    {
        Dictionary<Subject, string> before = [];
        IEnumerable<(Subject Subject, Touch Touch)> history = History([.. Counts.Select(count => count.Key)], cancellation);
        foreach ((Subject subject, Touch touch) in history.Where(past => standing.ContainsKey(past.Subject)))
        {
            if (!touch.IsLive)
            {
                before.Remove(subject);
            }
            else if (!chosen.Contains(touch.Origin))
            {
                before[subject] = string.Intern(touch.Origin is string origin ? Origin.Parse(origin).Name : "another producer");
            }
        }

        return [.. before.Values.Distinct().Order(StringComparer.Ordinal)];
    }

    /// <summary>It goes behind the record, on the same partition and with the same revision, so that it wins wherever that did.</summary>
    private Message Withdrawal(Subject subject, long revision, int partitions)
    {
        Grid grid = settings.Grid.Cells;
        bool isLayer = subject.Topic == Topic.Covariates;
        Draft draft = isLayer
            ? Draft.OfCell(subject.Cell, subject.Year, grid, (subject.Name, double.NaN))
            : Draft.Withdrawal(subject.Name, revision);
        draft["revision"] = Draft.Json(revision);
        byte[] key = Encoding.UTF8.GetBytes(isLayer ? CovariateDecoder.KeyOf(subject.Cell, subject.Year, grid) : subject.Name);
        bool isWhereItsKeyGoes = Partitioner.PartitionOf(key, partitions) == subject.Partition;
        return new Message(key, draft.ToBytes()) { Partition = isWhereItsKeyGoes ? null : subject.Partition };
    }

    private readonly record struct Subject(Topic Topic, int Partition, string Name, Cell Cell, int? Year);

    private readonly record struct Standing(string Origin, long Revision);
}
