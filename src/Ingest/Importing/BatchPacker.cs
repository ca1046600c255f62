using System.Text;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Batches;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Packs checked JSON messages into Arrow batches. A stretch that does not fit in columns goes as it is.</summary>
/// <remarks>So does a message that names its own partition.</remarks>
internal sealed class BatchPacker(Topic topic, Region region, int partitions)
{
    /// <summary>From this many records on, batches are sent. Below it JSON is easier to look at.</summary>
    public const int WorthwhileRecords = 10_000;

    private const int MaxJsonBytes = 4 << 20;

    /// <summary>A batch is applied in one piece, with the covariates of every tile and year that it touches in memory.</summary>
    private const int MaxSheets = 128;

    public IEnumerable<Message> Pack(IEnumerable<Message> records)
    {
        List<Message> stretch = [];
        HashSet<(Tile Tile, int? Year)> sheets = [];
        long bytes = 0;
        foreach (Message record in records)
        {
            if (record.Partition is not null)
            {
                yield return record;
                continue;
            }

            stretch.Add(record);
            bytes += record.Value!.Length;
            if (topic == Topic.Covariates
                && CovariateDecoder.DecodeKey(Encoding.UTF8.GetString(record.Key!), region.Grid) is CovariateChange key)
            {
                sheets.Add((region.TileOf(key.Cell), key.Year));
            }

            if (stretch.Count == BatchWriter.Rows || bytes >= MaxJsonBytes || sheets.Count == MaxSheets)
            {
                foreach (Message message in PackStretch(stretch))
                {
                    yield return message;
                }

                (stretch, sheets, bytes) = ([], [], 0);
            }
        }

        foreach (Message message in PackStretch(stretch))
        {
            yield return message;
        }
    }

    private IEnumerable<Message> PackStretch(List<Message> stretch)
    {
        var columns = new JsonColumns(stretch.Count);
        return stretch.Index().All(row => columns.TryAdd(row.Index, row.Item.Value!))
            ? BatchWriter.Split(columns.Columns, stretch.Count, partitions, row => stretch[row].Key!)
            : stretch;
    }
}
