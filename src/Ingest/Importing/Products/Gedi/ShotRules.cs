using System.Globalization;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Products.Gedi;

/// <summary>What decides whether a shot is used. Null is a field that the file does not have, and NaN one that the shot lacks.</summary>
/// <param name="Value">The biomass, or for L2A the height RH98.</param>
internal readonly record struct Shot(Vertex Place, double Value, double? Quality, double? Degrade, double? Sensitivity)
{
    public double? PlantType { get; init; }

    public double? Continent { get; init; }
}

/// <summary>The filters and derived fields of GEDI shots, which are the same for a granule and for a table.</summary>
internal sealed class ShotRules
{
    public const string SensitivityName = "sensitivity";
    public const string DegradeName = "degrade_flag";

    private static readonly DateTime Epoch = new(2018, 1, 1);

    private readonly Reading reading;
    private readonly string lowQuality;
    private readonly string insensitive;
    private readonly string? chosenAllometry;
    private readonly HashSet<string> said = [];

    public ShotRules(Reading reading, bool hasBiomass, string form, Takes takes)
    {
        (this.reading, HasBiomass) = (reading, hasBiomass);
        reading.Recognise(
            $"GEDI {(hasBiomass ? "L4A biomass" : "L2A heights")}, as {form}",
            "shot",
            takes | Takes.Set | Takes.ShotFilters | Takes.KeepOutside | Takes.Product,
            Topic.Footprints);
        lowQuality = $"{QualityName} is not 1";
        insensitive = string.Create(CultureInfo.InvariantCulture, $"their sensitivity is below {reading.Options.Shots.MinSensitivity}");
        chosenAllometry = reading.Options.Set.GetValueOrDefault("allometry");
    }

    public bool HasBiomass { get; }

    public string QualityName => HasBiomass ? "l4_quality_flag" : "quality_flag";

    /// <summary><c>delta_time</c> counts seconds from the start of 2018.</summary>
    public static string DateOf(double deltaTime) =>
        deltaTime is >= 0 and < 1e10 ? Draft.Json(DateOnly.FromDateTime(Epoch.AddSeconds(deltaTime))) : "null";

    public bool Keeps(Shot shot)
    {
        (FileReport report, ShotFilters filters) = (reading.Report, reading.Options.Shots);
        report.Read++;
        if (filters.MinSensitivity is not null && shot.Sensitivity is null)
        {
            throw reading.File.Error($"it has no {SensitivityName}, which --min-sensitivity needs.");
        }

        WarnOnce(shot.Quality is null && !filters.KeepLowQuality, QualityName);
        WarnOnce(shot.Degrade is null && !filters.KeepDegraded, DegradeName);
        bool isPossible = HasBiomass
            ? shot.Value is >= 0 and <= AllometryTable.MaxAgbMgHa
            : shot.Value is >= -100 and <= SignalDecoder.MaxHeightM;
        bool isSensitive = filters.MinSensitivity is not double least || (float?)shot.Sensitivity >= (float)least;
        bool hasPlace = shot.Place is not ({ Lat: -9999 or double.NaN } or { Lon: -9999 or double.NaN });

        // What cannot be relaxed comes first, so that the last filter to take a shot is one whose remedy would help.
        return report.Keeps(isPossible, HasBiomass ? "agbd is a fill value, or impossible" : "RH98 is a fill value, or impossible")
            && report.Keeps(hasPlace, "their place is a fill value")
            && report.Keeps(filters.KeepLowQuality || shot.Quality is null or 1, lowQuality, "Pass --keep-low-quality to use them.")
            && report.Keeps(
                filters.KeepDegraded || shot.Degrade is null or 0,
                $"{DegradeName} is not 0",
                "Their places may be tens of metres off, which matters little in large cells. Pass --keep-degraded to use them.")
            && report.Keeps(isSensitive, insensitive, "Lower --min-sensitivity.")
            && report.Keeps(
                HasBiomass || AllometryOf(shot) is not null,
                "GEDI has no model for their land cover, such as crops, towns or water",
                "Name one with --set allometry=NAME.")
            && reading.KeepsPlace(shot.Place);
    }

    /// <summary>Adds the track and the allometry to a shot's record, and drops the fill values of its optional fields.</summary>
    public Draft Complete(Draft draft, Shot shot)
    {
        // A shot number starts with its orbit and two digits of beam, and eleven digits follow. One beam on one orbit is a track.
        if (draft["track"] is null && draft.Text("id") is { Length: > 13 } number && number.All(char.IsAsciiDigit))
        {
            draft["track"] = Draft.Json($"{number[..^13]}-{number[^13..^11]}");
        }

        draft["agb_sd_mg_ha"] = draft.Number("agb_sd_mg_ha") is < 0 or > AllometryTable.MaxAgbMgHa ? null : draft["agb_sd_mg_ha"];
        draft["tree_cover_pct"] = draft.Number("tree_cover_pct") is < 0 or > 100 ? null : draft["tree_cover_pct"];
        if (!HasBiomass)
        {
            draft["allometry"] ??= Draft.Json(AllometryOf(shot)!);
        }

        return draft;
    }

    private void WarnOnce(bool isMissing, string flag)
    {
        if (isMissing && said.Add(flag))
        {
            reading.Report.Warn($"it has no {flag}, so that filter is not applied.");
        }
    }

    private string? AllometryOf(Shot shot)
    {
        if (chosenAllometry is null && shot is { PlantType: double type, Continent: double continent })
        {
            return Strata.AllometryOf(type, continent);
        }

        if (chosenAllometry is null && said.Add(nameof(Strata)))
        {
            reading.Report.Warn($"it has no pft_class and region_class to choose a model by, so every shot takes {Strata.Fallback}. "
                + "For other vegetation, pass --set allometry=NAME.");
        }

        return chosenAllometry ?? Strata.Fallback;
    }
}
