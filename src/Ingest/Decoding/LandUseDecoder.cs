using System.Text.Json;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of a land-use record: one transition in hectares or carbon, or <c>values</c> in shares of the cell.</summary>
internal sealed class LandUseDecoder(BookkeepingSettings settings)
{
    /// <summary>More than all living plants hold.</summary>
    private const double MaxMgc = 1e12;

    private const string Carbon = "a mass of carbon in MgC, from 0 up.";

    private static readonly ulong TransitionFields = Field.From.Bit() | Field.To.Bit() | Field.CarbonMgc.Bit() | Field.Pft.Bit();

    private readonly BookkeepingParameters parameters = BookkeepingParameters.In(settings.ParametersFile);

    /// <returns>Nothing of use, if the reader has a fault afterwards.</returns>
    public LandUseRecord Decode(FieldReader fields)
    {
        var record = new LandUseRecord(fields.Year() ?? LandUseRecord.Undated, fields.Require(Field.Lat, fields.Place()));
        if (fields.Has(Field.Values) == fields.HasAny(TransitionFields))
        {
            fields.Fail(Field.Values, "a record has either from, to and any pft, or values with shares of its cell.");
        }

        record = fields.Has(Field.Values) ? WithShares(record, fields) : record with { Transitions = [OneTransition(fields)] };
        if (record is { Year: LandUseRecord.Undated, Transitions: [_, ..] })
        {
            fields.Fail(Field.Year, "a transition needs a date or a year.");
        }

        return record;
    }

    private static Transition? Named(string name, double amount)
    {
        bool isCarbon = name.EndsWith(LandUseNames.CarbonSuffix, StringComparison.Ordinal);
        return (isCarbon ? name[..^LandUseNames.CarbonSuffix.Length] : name).Split(LandUseNames.Joint) is [string from, string to]
            && Array.IndexOf(LandUseNames.Sources, from) is >= 0 and int source
            && Array.IndexOf(LandUseNames.Targets, to) is >= 0 and int target
            ? new Transition((LandSource)source, (LandTarget)target, isCarbon ? 0 : amount, isCarbon ? amount : 0)
            : null;
    }

    private Transition OneTransition(FieldReader fields)
    {
        int Choice(Field field, string[] names) =>
            fields.Require<int>(field, fields.Choice(field, names) is string name ? Array.IndexOf(names, name) : null);

        var from = (LandSource)Choice(Field.From, LandUseNames.Sources);
        var to = (LandTarget)Choice(Field.To, LandUseNames.Targets);

        // The land must move, so a harvest that has both is booked by its area.
        double? areaHa = fields.Number(Field.AreaHa, 0, MessageLimits.MaxAreaHa, ObservationDecoder.Area);
        double? felledMgc = fields.Number(Field.CarbonMgc, 0, MaxMgc, Carbon);
        fields.Require(Field.AreaHa, areaHa ?? felledMgc, "a value is required, or carbon_mgc for a harvest.");
        int pft = fields.Name(Field.Pft) is string named ? PftNamed(named, Field.Pft, fields) : Transition.AnyPft;
        var transition = new Transition(from, to, areaHa ?? 0, areaHa > 0 ? 0 : felledMgc ?? 0, pft);
        if (transition.Problem is string problem)
        {
            fields.Fail(Field.To, problem);
        }

        return transition;
    }

    private LandUseRecord WithShares(LandUseRecord record, FieldReader fields)
    {
        CovariateDecoder.CheckResolution(fields, settings.Cells, "bookkeeping.resolution is");
        Dictionary<string, double> covers = [];
        List<PftShare> pfts = [];
        List<Transition> transitions = [];
        foreach ((string name, double amount) in Values(fields))
        {
            if (name == LandUseNames.OtherCover || LandUseNames.Covers.Contains(name))
            {
                covers[name] = amount;
            }
            else if (name.StartsWith(LandUseNames.PftPrefix, StringComparison.Ordinal))
            {
                pfts.Add(new PftShare(PftNamed(name[LandUseNames.PftPrefix.Length..], Field.Values, fields), amount));
            }
            else if (Named(name, amount) is { Problem: null } transition)
            {
                transitions.Add(transition);
            }
            else
            {
                fields.Fail(Field.Values, $"{Excerpt.Quoted(name)}: " + (Named(name, amount)?.Problem
                    ?? $"this is no cover, pft_NAME or FROM_to_TO. TO is one of {string.Join(", ", LandUseNames.Targets)}."));
            }
        }

        double coverSum = CheckedSum([.. covers.Values], "cover", "Give water and ice as other.", record, fields);
        double pftSum = CheckedSum([.. pfts.Select(pft => pft.Share)], "PFT", "They are shares of its land.", record, fields);
        return record with
        {
            IsInShares = true,
            Covers = covers.Count == 0 ? [] : Array.ConvertAll(LandUseNames.Covers, name => covers.GetValueOrDefault(name) / coverSum),
            Pfts = [.. pfts.Where(pft => pft.Share > 0).Select(pft => pft with { Share = pft.Share / pftSum })],
            Transitions = [.. transitions],
        };
    }

    /// <summary>In the order of their names, so that equal records are stored alike.</summary>
    private static List<(string Name, double Amount)> Values(FieldReader fields)
    {
        List<(string Name, double Amount)> amounts = [];
        if (fields[Field.Values] is { ValueKind: JsonValueKind.Object } values)
        {
            foreach (JsonProperty value in values.EnumerateObject().Where(value => value.Value.ValueKind != JsonValueKind.Null))
            {
                string name = value.Name;
                (double max, string expected) =
                    name.EndsWith(LandUseNames.CarbonSuffix, StringComparison.Ordinal) ? (MaxMgc, Carbon) : (1, "a share (0 to 1).");
                double? amount =
                    FieldReader.NumberIn(value.Value, 0, max) ?? fields.Number($"values.{name}", value.Value, 0, max, expected);
                amounts.Add((name, amount ?? 0));
            }
        }

        if (amounts.Count == 0)
        {
            fields.Fail(Field.Values, "an object of names and shares is required.");
        }

        amounts.Sort((one, other) => string.CompareOrdinal(one.Name, other.Name));
        return amounts;
    }

    private double CheckedSum(double[] shares, string kind, string advice, LandUseRecord record, FieldReader fields)
    {
        if (shares.Length > 0 && !LandUseNames.IsOne(shares.Sum()))
        {
            string cell = settings.Cells.Describe(settings.Cells.CellAt(record.Place.Lat, record.Place.Lon));
            fields.Fail(
                Field.Values, FormattableString.Invariant($"the {kind} shares of {cell} sum to {shares.Sum():G6}, and not to 1. {advice}"));
        }

        return shares.Sum();
    }

    private int PftNamed(string name, Field field, FieldReader fields)
    {
        int? number = parameters.NumberOf(name);
        return number
            ?? fields.Require(field, number, $"there are no parameters for the PFT {Excerpt.Quoted(name)}, only for {parameters.Names}.");
    }
}
