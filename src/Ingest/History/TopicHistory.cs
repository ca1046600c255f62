using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.History;

/// <summary>One thing that a message set or withdrew: a record, or one layer of a cell and year.</summary>
/// <param name="Name">The record's id, or the layer's name.</param>
internal readonly record struct Touch(int Partition, string Name, long Revision, bool IsLive, string? Origin)
{
    public Cell Cell { get; init; }

    public int? Year { get; init; }

    /// <summary>Of a plot or a footprint.</summary>
    public Vertex? Place { get; init; }
}

/// <summary>Reads a topic from its beginning, for commands whose work depends on what was sent before.</summary>
internal sealed class TopicHistory(Settings settings, Topic topic)
{
    private const int BatchMessages = 64;

    private readonly MessageDecoder decoder = new(settings, readsOrigins: true);
    private readonly HashSet<string> layers = [];

    /// <summary>In order within each partition. A message that the stream rejects touches nothing.</summary>
    public IEnumerable<Touch> Read(ITransport topics, CancellationToken cancellation)
    {
        OffsetRange[] ranges =
        [
            .. from extent in topics.Describe(cancellation)
               where extent.Partition.Topic == topic && extent.Start < extent.End
               select new OffsetRange(extent.Partition, extent.Start, extent.End),
        ];
        return ranges.Length == 0
            ? []
            : from batch in topics.Read(ranges, BatchMessages, cancellation)
              from stored in batch.Messages
              from touch in Of(stored.Message, stored.Partition.Partition)
              select touch;
    }

    public IEnumerable<Touch> Of(Message message, int partition) => Of(decoder.Decode(topic, message), partition);

    private IEnumerable<Touch> Of(Change change, int partition)
    {
        switch (change)
        {
            case BatchChange batch:
                return batch.Rows.SelectMany(row => Of(row, partition));
            case RecordChange record:
                var touch = new Touch(partition, record.Id, record.Revision, record.Observation is not null, record.Origin);
                return [touch with { Place = (record.Observation as BiomassObservation)?.Place }];
            case CovariateChange cell:
                layers.UnionWith(cell.Values?.Select(value => value.Layer) ?? []);
                return
                    from value in cell.Values ?? [.. layers.Select(layer => new LayerValue(layer, null))]
                    let isLive = value.Value is not null
                    select new Touch(partition, value.Layer, cell.Revision, isLive, cell.Origin) { Cell = cell.Cell, Year = cell.Year };
            default:
                return [];
        }
    }
}
