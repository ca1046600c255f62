using System.IO.Hashing;
using System.Text.Json.Nodes;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>
/// Makes one covariate record of a table's rows that fall in the same cell and year, as a raster's pixels are made one.
/// Sent apart, each would replace the one before, and the order of the rows would decide.
/// </summary>
internal sealed class CellAverager(MessageDecoder decoder, Settings settings) : IDisposable
{
    private readonly Spool rows = new();
    private readonly HashSet<ulong> seenKeys = [];
    private readonly HashSet<ulong> repeatedKeys = [];

    public void Add(Message row)
    {
        rows.Add(row);
        if (!seenKeys.Add(XxHash3.HashToUInt64(row.Key)))
        {
            repeatedKeys.Add(XxHash3.HashToUInt64(row.Key));
        }
    }

    public void MoveTo(Spool spool, FileReport report)
    {
        var shared = new List<(Message Row, CovariateChange Change)>();
        foreach (Message row in rows.ReadAll())
        {
            if (repeatedKeys.Contains(XxHash3.HashToUInt64(row.Key))
                && decoder.Decode(Topic.Covariates, row) is CovariateChange { Values: not null } change)
            {
                shared.Add((row, change));
            }
            else
            {
                spool.Add(row);
            }
        }

        var cells =
            shared.GroupBy(row => (row.Change.Cell, row.Change.Year, row.Change.Revision)).OrderBy(cell => cell.Key.Revision).ToArray();
        Array.ForEach(cells, cell => spool.Add(Merge(cell.First().Row, cell.SelectMany(row => row.Change.Values!))));
        if (shared.Count > cells.Length)
        {
            report.Records.Count -= shared.Count - cells.Length;
            report.Note($"{shared.Count:N0} rows share {cells.Length:N0} cells. Each cell gets their mean, or their commonest class.");
        }
    }

    public void Dispose() => rows.Dispose();

    private Message Merge(Message first, IEnumerable<LayerValue> values)
    {
        JsonNode record = JsonNode.Parse(first.Value)!;
        foreach (IGrouping<string, double> layer in values.GroupBy(value => value.Layer, value => value.Value!.Value))
        {
            double[] sorted = [.. layer.Order()];
            record["values"]![layer.Key] = settings.Model.CategoricalLayers.Contains(layer.Key)
                ? sorted.CountBy(value => value).MaxBy(count => count.Value).Key
                : Math.Clamp(sorted.Average(), sorted[0], sorted[^1]);
        }

        return first with { Value = System.Text.Encoding.UTF8.GetBytes(record.ToJsonString()) };
    }
}
