using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Ingest.History;

/// <summary>The plots that earlier commands sent. Many surveys number theirs from 1, and must not replace each other's.</summary>
internal sealed class StandingPlots
{
    /// <summary>About 5 km, which is more than a corrected position moves.</summary>
    private const double SamePlotDegrees = 0.05;

    private readonly Dictionary<string, Touch> byId = [];

    public StandingPlots(IEnumerable<Touch> history)
    {
        foreach (Touch touch in history)
        {
            byId[touch.Name] = touch;
        }
    }

    /// <returns>Null unless the record would replace a distant plot of another file, and has no higher revision.</returns>
    public Rejection? Clash(RecordChange record, string fileName) =>
        record.Observation is BiomassObservation { Place: var place }
        && byId.GetValueOrDefault(record.Id) is { Place: Vertex before, Origin: string origin } earlier
        && Origin.Parse(origin).Name is var other && other != fileName && record.Revision <= earlier.Revision
        && double.Hypot(place.Lat - before.Lat, Math.IEEERemainder(place.Lon - before.Lon, 360)) > SamePlotDegrees
            ? new Rejection("id", $"{Excerpt.Quoted(record.Id)} is already a plot of {Excerpt.Quoted(other)}, far from here. "
                + "Give the plots names of their own, or to correct that one, pass a higher --set revision.")
            : null;
}
