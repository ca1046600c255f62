using System.Globalization;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Committing;

/// <summary>Each zone's threshold.</summary>
internal sealed class AlertRules
{
    private readonly ZoneMap zones;
    private readonly double everyZoneMgc;
    private readonly Dictionary<string, double> ownMgc = [];

    public AlertRules(AlertSettings settings, ZoneMap zones)
    {
        (this.zones, everyZoneMgc) = (zones, settings.EmissionMgc);
        foreach (string entry in settings.Zones)
        {
            InputException Wrong(string cause) => new($"alerts.zones, \"{entry}\": {cause}.");

            // A zone's name may hold an equals sign.
            int split = entry.LastIndexOf('=');
            if (split < 0 || !double.TryParse(entry.AsSpan(split + 1), NumberStyles.Float, CultureInfo.InvariantCulture, out double mgc)
                || mgc is not (>= 0 and <= 1e15))
            {
                throw Wrong("write it as ZONE=MGC");
            }

            string zone = entry[..split].Trim().Normalize();
            if (!zones.Names.Contains(zone) || !ownMgc.TryAdd(zone, mgc))
            {
                throw Wrong(ownMgc.ContainsKey(zone) ? "that zone already has a threshold" : "there is no such zone");
            }
        }
    }

    /// <summary>A zone and year has one alert for each threshold, even if a revision takes it back under and over again.</summary>
    /// <param name="totals">Asked for only if there is any threshold.</param>
    /// <returns>The earlier ones, and then those of this commit.</returns>
    public IReadOnlyList<Alert> Raise(IReadOnlyList<Alert> earlier, Func<IEnumerable<(int Year, ZoneYear Zone)>> totals, long commit)
    {
        if (everyZoneMgc == 0 && ownMgc.Count == 0)
        {
            return earlier;
        }

        IEnumerable<Alert> above =
            from total in totals()
            let row = new ZoneTotals(zones.NameOf(total.Zone.Zone), total.Zone.Totals, total.Zone.Spreads)
            let thresholdMgc = ownMgc.GetValueOrDefault(row.Zone, everyZoneMgc)
            where thresholdMgc > 0 && row.Totals[Measure.Emission] > thresholdMgc
            select new Alert(
                row.Zone, total.Year, thresholdMgc, row.Totals[Measure.Emission], row.SpreadOf(Measure.Emission)?.Total, commit);
        return [.. earlier.UnionBy(above, alert => (alert.Zone, alert.Year, alert.ThresholdMgc))];
    }
}
