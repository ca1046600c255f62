using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Maps;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Sinks.Reporting;

/// <summary>What a report says that the commit's tables do not.</summary>
/// <param name="Notes">Warnings about the commit.</param>
/// <param name="Quality">Lines about the model, each with a label.</param>
/// <param name="WithRejects">Their payloads are for whoever runs the project, and not for a file that is passed round.</param>
public sealed record ReportContext(
    string Title, IReadOnlyDictionary<string, Shape> Zones, IReadOnlyList<string> Notes, IReadOnlyList<string[]> Quality, bool WithRejects);

/// <summary>
/// All that the page shows of a commit, in gzip: the length of a JSON header, the header, and then each map's arrays of 32-bit numbers.
/// An array's bytes are grouped by their place in the number, which compresses far better.
/// </summary>
public static class ReportData
{
    /// <summary>In base 64, and with the page's own 5 MB, that is under 20 MB.</summary>
    public const int MaxBytes = 10_800_000;

    /// <summary>What a block and year usually takes. It is only the first guess.</summary>
    private const double BytesPerRow = 14;

    /// <summary>For the totals of zones, of which the largest are kept.</summary>
    private const int MaxZoneYears = 10_000;

    private const int MaxListed = 200;
    private const int RejectsPerTopic = 10;

    public static byte[] Pack(CommitQuery query, ReportContext context, int maxBytes = MaxBytes)
    {
        BlockSummer[] summers = [.. MapCatalog.Sets.Select(set => BlockSummer.For(query, set)).OfType<BlockSummer>()];
        for (double maxRows = maxBytes / BytesPerRow; ;)
        {
            BlockMap[] maps = Array.ConvertAll(summers, summer => summer.Sum(maxRows));
            byte[] packed = Compress(Header(query, context, maps), maps);
            if (packed.Length <= maxBytes || maps.All(map => map.Rows * map.Columns == 1))
            {
                return packed;
            }

            maxRows = 0.95 * Math.Min(maxRows, maps.Max(map => (double)map.Years * map.Blocks.Length)) * maxBytes / packed.Length;
        }
    }

    private static object Header(CommitQuery query, ReportContext context, BlockMap[] maps)
    {
        (Commit commit, int firstYear) = (query.Commit, query.Settings.Years.FirstYear);
        string areas = "SELECT zone, area_ha FROM totals UNION ALL SELECT zone, area_ha FROM attribution_totals "
            + "UNION ALL SELECT zone, area_ha FROM accounts";
        string[] zones =
        [
            .. query.Rows($"SELECT zone FROM ({areas}) GROUP BY zone ORDER BY zone <> 'all', max(area_ha) DESC, zone")
                .Select(row => (string)row["zone"]!),
        ];
        string[] shown = [.. zones.Take(Math.Max(1, MaxZoneYears / (commit.LastYear - firstYear + 1)))];
        string ofShown = $"WHERE zone IN ({string.Join(", ", shown.Append(ZoneTotals.All).Select(DuckDb.Literal))})";
        return new
        {
            context.Title,
            Commit = commit.Number,
            commit.Time,
            commit.ProductVersion,
            FirstYear = firstYear,
            commit.LastYear,
            Notes = shown.Length == zones.Length
                ? context.Notes
                : [.. context.Notes, $"Only the largest {shown.Length:N0} of {zones.Length:N0} zones are listed."],
            context.Quality,
            Zones = shown,
            Outlines = Outlines.Of(context.Zones, maps.Select(map => map.Step).DefaultIfEmpty(1).Min())
                .Select(zone => new { Zone = zone.Key, Rings = zone.Value }),
            Alerts = commit.Alerts.Reverse().Take(MaxListed),
            AlertCount = commit.Alerts.Count,
            Totals = query.Rows($"""
                SELECT zone, year, area_ha, carried_area_ha, carbon_mgc, carbon_sd_mgc, emission_mgc, emission_sd_mgc,
                    removal_mgc, removal_sd_mgc, net_mgc, net_sd_mgc,
                    carried_area_ha > {query.Settings.Trends.MaxCarriedShare.ToString("R", CultureInfo.InvariantCulture)} * area_ha
                        AS is_carried
                FROM totals {ofShown} ORDER BY year
                """),
            Attribution = query.Rows($"""
                SELECT zone, year, land_use_mgc, land_use_low_mgc, land_use_high_mgc, land_use_fixed_mgc,
                    environment_mgc, environment_low_mgc, environment_high_mgc
                FROM attribution_totals {ofShown} ORDER BY year
                """),
            AccountPeriod = commit.Account?.Period,
            Account = query.Rows($"""
                SELECT zone, class, area_ha, opening_mgc, opening_sd_mgc, net_gain_mgc, net_gain_sd_mgc, closing_mgc, closing_sd_mgc,
                    outside_applicability_pct
                FROM accounts {ofShown} ORDER BY class
                """),
            Rejects = !context.WithRejects ? [] : query.Rows($"""
                SELECT topic, partition, "offset", left(reason, 300) AS reason, left(payload, 300) AS payload
                FROM (SELECT *, row_number() OVER (PARTITION BY topic, partition ORDER BY "offset" DESC) AS age FROM rejects)
                QUALIFY row_number() OVER (PARTITION BY topic ORDER BY age, partition) <= {RejectsPerTopic} ORDER BY age, topic, partition
                """),
            Layers =
                MapCatalog.Layers.Where(layer => maps.Any(map => map.Name == layer.Set && map.Values[layer.Column].Any(float.IsFinite))),
            Maps =
                from map in maps
                let names = map.Values.Keys
                let count = map.Blocks.Length
                select new { map.Name, map.Factor, map.Step, map.West, map.South, map.Rows, map.Columns, map.Years, count, names },
        };
    }

    private static byte[] Compress(object header, BlockMap[] maps)
    {
        using var packed = new MemoryStream();
        using (var writer = new BinaryWriter(new GZipStream(packed, CompressionLevel.Optimal)))
        {
            byte[] json = JsonSerializer.SerializeToUtf8Bytes(header, StoredJson.Compact);
            writer.Write(json.Length);
            writer.Write(json);
            foreach (BlockMap map in maps)
            {
                writer.Write(ByPlace(MemoryMarshal.AsBytes(map.Blocks.AsSpan())));
                map.Values.Values.ToList().ForEach(values => writer.Write(ByPlace(MemoryMarshal.AsBytes(values.AsSpan()))));
            }
        }

        return packed.ToArray();
    }

    private static byte[] ByPlace(ReadOnlySpan<byte> numbers)
    {
        byte[] grouped = new byte[numbers.Length];
        for (int index = 0; index < numbers.Length; index++)
        {
            grouped[(index % 4 * (numbers.Length / 4)) + (index / 4)] = numbers[index];
        }

        return grouped;
    }
}
