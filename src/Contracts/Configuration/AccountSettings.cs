namespace StreamCarbon.Contracts.Configuration;

/// <summary>The years whose stocks open and close an account.</summary>
public readonly record struct Period(int Opening, int Closing)
{
    public override string ToString() => FormattableString.Invariant($"{Opening}-{Closing}");
}

public sealed record AccountSettings
{
    /// <summary>Null keeps no account.</summary>
    public Period? Period { get; init; }

    public int ToleranceYears { get; init; } = 2;

    public int MinReferences { get; init; } = 50;

    public string OpeningLayer { get; init; } = "";

    public string OpeningSdLayer { get; init; } = "";

    public string ClassLayer { get; init; } = Records.KnownLayers.LandCover;

    /// <summary>The codes are those of ESA CCI land cover, grouped as Araza et al. (2023) do.</summary>
    public IReadOnlyList<string> Classes { get; init; } =
    [
        "50-69=broadleaved", "70-89=coniferous", "90-109=mixed", "160-180=mangroves", "40-49=other woody", "120-130=other woody",
        "10-30=other land", "110=other land", "140-153=other land", "190-220=other land",
    ];

    public IReadOnlyList<string> ForestClasses { get; init; } = ["broadleaved", "coniferous", "mixed", "mangroves"];

    public string PlantationLayer { get; init; } = Records.KnownLayers.Plantation;

    public IReadOnlyList<string> IgnoredLayers { get; init; } = [];

    public IReadOnlyList<string> TextureLayers { get; init; } = ["*"];

    public double MaxCorrelation { get; init; } = 0.8;

    public IReadOnlyList<string> Keep { get; init; } = [];

    public IReadOnlyList<string> Groups { get; init; } = [];

    public int BoostingRounds { get; init; } = 500;

    public double BlockDegrees { get; init; }

    /// <summary>Whether the project's own map gives the opening stock.</summary>
    public bool OpensWithStocks => OpeningLayer.Length == 0;

    /// <summary>Whether a visit in this year can stand for an end of the period.</summary>
    public bool IsNearAnEnd(int year) =>
        Period is (int opening, int closing) && Math.Min(Math.Abs(year - opening), Math.Abs(year - closing)) <= ToleranceYears;
}
