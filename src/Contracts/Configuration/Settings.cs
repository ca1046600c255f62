using System.Collections.Immutable;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>A project's settings with their defaults. <see cref="SettingKeys"/> names, explains and bounds each one.</summary>
public sealed record Settings
{
    public string Description { get; init; } = "";

    public GridSettings Grid { get; init; } = new();

    public YearSettings Years { get; init; } = new();

    public SampleSettings Samples { get; init; } = new();

    public ModelSettings Model { get; init; } = new();

    public NdviSettings Ndvi { get; init; } = new();

    public NamedFile AllometryFile { get; init; } = new(".toml");

    public GapFillingSettings GapFilling { get; init; } = new();

    public bool ExtendsDegradation { get; init; }

    public UncertaintySettings Uncertainty { get; init; } = new();

    public RetrainSettings Retrain { get; init; } = new();

    public CarbonSettings Carbon { get; init; } = new();

    public EmissionSettings Emissions { get; init; } = new();

    public ZoneSettings Zones { get; init; } = new();

    public TrendSettings Trends { get; init; } = new();

    public IntactSettings Intact { get; init; } = new();

    public AccountSettings Accounts { get; init; } = new();

    public BookkeepingSettings Bookkeeping { get; init; } = new();

    public AlertSettings Alerts { get; init; } = new();

    public OutputSettings Output { get; init; } = new();

    public HistorySettings History { get; init; } = new();

    public bool SendsUpdates { get; init; } = true;

    public RunSettings Run { get; init; } = new();

    public KafkaSettings Kafka { get; init; } = new();

    /// <summary>That of the biomass model's own paper.</summary>
    public double MappedCarbonFraction => Model.Kind == ModelKind.Ndvi ? Ndvi.CarbonFraction : Carbon.CarbonFraction;

    /// <summary>The files that are named, by their settings.</summary>
    public Dictionary<string, NamedFile> Files() =>
        SettingKeys.All.Where(key => key.Read(this) is NamedFile { IsSet: true })
            .ToDictionary(key => key.Name, key => (NamedFile)key.Read(this));

    /// <param name="change">Called for each file that is named.</param>
    public Settings WithFiles(Func<NamedFile, NamedFile> change)
    {
        NamedFile Changed(NamedFile file) => file.IsSet ? change(file) : file;
        return this with
        {
            AllometryFile = Changed(AllometryFile),
            Zones = Zones with { File = Changed(Zones.File) },
            Intact = Intact with { RatesFile = Changed(Intact.RatesFile) },
            Bookkeeping = Bookkeeping with { ParametersFile = Changed(Bookkeeping.ParametersFile) },
        };
    }
}

public sealed record GridSettings
{
    public Box Box { get; init; }

    public Grid Cells { get; init; } = new(Rows: 1800);

    public int TileCells { get; init; } = 50;

    public int SubcellsPerDegree { get; init; } = 240;

    public Region ToRegion() => new(Cells, Box, TileCells, SubcellsPerDegree);
}

public sealed record YearSettings
{
    public const int Earliest = 1;
    public const int Latest = 9999;

    public int FirstYear { get; init; }

    public int LastYear { get; init; }

    public bool OpenEnded { get; init; }

    public bool Contains(int year) => year >= FirstYear && year <= LastYear;
}

public sealed record SampleSettings
{
    public int MinPlots { get; init; } = 1;

    public int MinFootprints { get; init; } = 25;

    public double MaxCoverRatio { get; init; } = 1.2;

    public double MaxRadarMgHa { get; init; } = 75;
}

public enum BiasCorrection
{
    Auto,
    On,
    Off,
}

/// <summary>The numbers are stored in models.</summary>
public enum ModelKind
{
    Forest = 0,
    Ndvi = 1,
}

public sealed record ModelSettings
{
    public ModelKind Kind { get; init; }

    public int MinSamples { get; init; } = 20;

    public int Trees { get; init; } = 100;

    public int LeafRows { get; init; } = 5;

    public double FeatureShare { get; init; } = 0.33;

    public BiasCorrection BiasCorrection { get; init; } = BiasCorrection.Auto;

    public int Folds { get; init; } = 5;

    public int FullValidationSamples { get; init; } = 5000;

    public double BlockDegrees { get; init; } = 1;

    public int Seed { get; init; } = 1;

    public IReadOnlyList<string> CategoricalLayers { get; init; } =
        [KnownLayers.Biome, KnownLayers.GrowthRegion, KnownLayers.LandCover, KnownLayers.Province];

    public IReadOnlyList<string> IgnoredLayers { get; init; } = [];
}

public sealed record GapFillingSettings
{
    public bool Enabled { get; init; }

    public IReadOnlyList<string> RequiredLayers { get; init; } = [];
}

public sealed record UncertaintySettings
{
    public bool Enabled { get; init; } = true;

    public int Replicates { get; init; } = 24;

    public int TreesPerReplicate { get; init; } = 4;

    public double MaxRangeKm { get; init; } = 500;

    public double YearCorrelation { get; init; } = 0.9;

    public int MinRemeasured { get; init; } = 50;
}

public sealed record RetrainSettings
{
    public double ChangedShare { get; init; } = 0.1;

    public double DriftRatio { get; init; } = 1.5;

    public int DriftSamples { get; init; } = 30;

    public double MaxAgeDays { get; init; } = 30;
}

public sealed record CarbonSettings
{
    public double CarbonFraction { get; init; } = 0.49;

    public double RootCoefficient { get; init; } = 0.489;

    public double RootExponent { get; init; } = 0.89;

    /// <summary>The codes are those of the WWF and RESOLVE biomes. Only biomes for which the table has one rule are listed.</summary>
    public IReadOnlyList<string> BiomeRoots { get; init; } =
        [
            "1=tropical_moist_america",
            "6=boreal_shield_canada",
            "7=woodland_africa",
            "8=savanna_north_america",
            "12=mediterranean_north_america",
            "14=mangrove",
        ];
}

public sealed record EmissionSettings
{
    public double ClearingFactor { get; init; } = 1;

    public double FireFactor { get; init; } = 0.3;

    public double DegradationFactor { get; init; } = 0.07;

    public double FactorSdShare { get; init; } = 0.1;
}

public sealed record ZoneSettings
{
    public NamedFile File { get; init; } = new(".geojson");

    public string NameField { get; init; } = "name";
}

public sealed record TrendSettings
{
    public int MinYears { get; init; } = 4;

    public double MaxCarriedShare { get; init; } = 0.01;
}

public sealed record IntactSettings
{
    public NamedFile RatesFile { get; init; } = new(".csv");

    public int DefaultRegion { get; init; }

    public double LowMgHa { get; init; } = 100;

    public double HighMgHa { get; init; } = 200;
}

public sealed record AlertSettings
{
    /// <summary>Zero raises none.</summary>
    public double EmissionMgc { get; init; }

    public IReadOnlyList<string> Zones { get; init; } = [];
}

public sealed record OutputSettings
{
    public IReadOnlyList<string> Formats { get; init; } = ["parquet"];
}

public sealed record HistorySettings
{
    public double KeepDays { get; init; } = 30;
}

public sealed record RunSettings
{
    public int Threads { get; init; }

    public int BatchRecords { get; init; } = 4096;

    public int PollMs { get; init; } = 200;

    public int EffectiveThreads => Threads > 0 ? Threads : Environment.ProcessorCount;
}

public sealed record KafkaSettings
{
    // One instance, so that settings with no properties are equal.
    private static readonly ImmutableSortedDictionary<string, string> NoProperties =
        ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal);

    public string BootstrapServers { get; init; } = "";

    public string TopicPrefix { get; init; } = "streamcarbon";

    public int Partitions { get; init; } = 6;

    public int TimeoutS { get; init; } = 15;

    /// <summary>librdkafka properties as written: <c>${NAME}</c> is expanded only when a client is made.</summary>
    public ImmutableSortedDictionary<string, string> Client { get; init; } = NoProperties;

    public bool IsEnabled => BootstrapServers.Length > 0;
}
