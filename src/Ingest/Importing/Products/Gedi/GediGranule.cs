using System.Globalization;
using PureHDF.VOL.Native;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Products.Gedi;

/// <summary>A GEDI L4A or L2A granule: a group for each beam, with a dataset for each field.</summary>
internal sealed class GediGranule(Reading reading, Hdf5File hdf)
{
    /// <summary>A whole orbit has about 1.3 million.</summary>
    private const ulong MaxShotsOfABeam = 5_000_000;
    private const ulong BlockShots = 1 << 16;
    private const int Ranks = 101;

    private readonly InputFile file = reading.File;

    public static NativeGroup[] Beams(Hdf5File hdf) =>
    [
        .. hdf.Root.Children().OfType<NativeGroup>()
            .Where(beam => beam.Name.StartsWith("BEAM", StringComparison.Ordinal) && beam.LinkExists("shot_number"))
            .OrderBy(beam => beam.Name, StringComparer.Ordinal),
    ];

    public IEnumerable<Draft> Read(NativeGroup[] beams)
    {
        bool hasBiomass = beams.Any(beam => Find(beam, "agbd") is not null);
        if (!hasBiomass && beams.All(beam => Find(beam, "rh") is null))
        {
            throw file.Error("it is a GEDI granule with neither agbd nor rh. Only L4A and L2A are read.");
        }

        var rules = new ShotRules(reading, hasBiomass, "HDF5", Takes.None);
        Dictionary<string, string> constants = FieldValues.Constants(reading, RecordFields.Of(reading.Options.Topic));
        foreach (NativeGroup beam in beams)
        {
            ulong shots = file.Guard(() => Require(beam, "shot_number").Space.Dimensions.Single());
            if (shots > MaxShotsOfABeam)
            {
                throw file.Error($"{beam.Name} claims {shots:N0} shots, and the limit is {MaxShotsOfABeam:N0}.");
            }

            for (ulong start = 0; start < shots; start += BlockShots)
            {
                reading.Cancellation.ThrowIfCancellationRequested();
                foreach (Draft draft in ReadBlock(beam, start, Math.Min(BlockShots, shots - start), rules))
                {
                    constants.ToList().ForEach(constant => draft[constant.Key] = constant.Value);
                    yield return draft;
                }
            }
        }
    }

    /// <summary>With the digits that the product stores, and that its exports print.</summary>
    private static string? Single(double? value) =>
        value is double number && float.IsFinite((float)number) ? ((float)number).ToString("R", CultureInfo.InvariantCulture) : null;

    private NativeDataset? Find(NativeGroup beam, string name) =>
        file.Guard(() => beam.LinkExists(name) ? beam.Get(name) as NativeDataset : null);

    private NativeDataset Require(NativeGroup beam, string name) => Find(beam, name) ?? throw file.Error($"{beam.Name} has no {name}.");

    private IEnumerable<Draft> ReadBlock(NativeGroup beam, ulong start, ulong count, ShotRules rules)
    {
        double[]? Optional(string name) => Find(beam, name) is NativeDataset data ? hdf.Read(data, [start], [count]) : null;
        double[] Required(string name) => hdf.Read(Require(beam, name), [start], [count]);
        ulong[] numbers = hdf.ReadExactly(Require(beam, "shot_number"), start, count);
        (double[] lats, double[] lons, double[] times) = (Required("lat_lowestmode"), Required("lon_lowestmode"), Required("delta_time"));
        (double[]? quality, double[]? degrade) = (Optional(rules.QualityName), Optional(ShotRules.DegradeName));
        (double[]? sensitivity, double[]? cover) = (Optional(ShotRules.SensitivityName), Optional("land_cover_data/landsat_treecover"));
        (double[]? plants, double[]? continents) = (Optional("land_cover_data/pft_class"), Optional("land_cover_data/region_class"));
        (double[]? biomass, double[]? errors) = (rules.HasBiomass ? Required("agbd") : null, Optional("agbd_se"));
        double[]? heights = rules.HasBiomass ? null : hdf.Read(Require(beam, "rh"), [start, 0], [count, Ranks]);

        for (int index = 0; index < numbers.Length; index++)
        {
            double value = biomass?[index] ?? heights![(index * Ranks) + 98];
            var shot = new Shot(new Vertex(lons[index], lats[index]), value, quality?[index], degrade?[index], sensitivity?[index])
            {
                PlantType = plants?[index],
                Continent = continents?[index],
            };
            if (!rules.Keeps(shot))
            {
                continue;
            }

            var draft = new Draft($"shot {numbers[index]}")
            {
                ["id"] = Draft.Json(numbers[index].ToString(CultureInfo.InvariantCulture)),
                ["date"] = ShotRules.DateOf(times[index]),
                ["agb_mg_ha"] = Single(biomass?[index]),
                ["agb_sd_mg_ha"] = Single(errors?[index]),
                ["tree_cover_pct"] = Single(cover?[index]),
            };
            draft.Place(shot.Place);
            foreach (int rank in heights is null ? [] : AllometryTable.HeightRanks)
            {
                draft[$"rh{rank}_m"] = Single(heights![(index * Ranks) + rank]);
            }

            yield return rules.Complete(draft, shot);
        }
    }
}
