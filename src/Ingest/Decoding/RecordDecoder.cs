using System.Text.Json;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>Turns one record into the change it asks for. These are the only rules, for a JSON message and for a batch's row.</summary>
internal sealed class RecordDecoder(Settings settings, bool readsOrigins)
{
    private readonly Grid grid = settings.Grid.Cells;
    private readonly AllometryTable allometries = AllometryTable.For(settings);
    private readonly LandUseDecoder landUse = new(settings.Bookkeeping);

    public Change Decode(Topic topic, FieldReader fields)
    {
        (long revision, bool deleted) = ReadCommonFields(fields);
        Change change = topic == Topic.Covariates
            ? CovariateDecoder.Decode(fields, grid, revision, deleted)
            : new RecordChange(ReadId(fields), revision, deleted ? null : Observe(topic, fields));
        return fields.Fault
            ?? (readsOrigins && fields[Field.IngestedFrom] is { ValueKind: JsonValueKind.String } origin
                ? change with { Origin = origin.GetString() }
                : change);
    }

    /// <summary>All of a covariate record but its values.</summary>
    /// <returns>Null if that has a fault, or withdraws the cell, or if each row is to have its origin.</returns>
    public (Cell Cell, int? Year, long Revision)? DecodeAddress(FieldReader fields)
    {
        (long revision, bool deleted) = ReadCommonFields(fields);
        (Cell cell, int? year) = CovariateDecoder.Address(fields, grid);
        return readsOrigins || deleted || fields.Fault is not null ? null : (cell, year, revision);
    }

    private Observation Observe(Topic topic, FieldReader fields) =>
        topic == Topic.LandUse ? landUse.Decode(fields) : ObservationDecoder.Decode(topic, fields, allometries);

    private static (long Revision, bool Deleted) ReadCommonFields(FieldReader fields)
    {
        fields.Integer(
            Field.FormatVersion, 1, MessageLimits.FormatVersion, "a record format that this release reads. Upgrade StreamCarbon.");
        fields.Name(Field.Source);
        long revision = fields.Integer(Field.Revision, 0, long.MaxValue, "a whole number from 0 up.") ?? 0;
        return (revision, fields.Flag(Field.Deleted));
    }

    private static string ReadId(FieldReader fields)
    {
        string id = fields.Name(Field.Id) ?? "";
        if (id.Length is 0 or > MessageLimits.MaxIdLength)
        {
            fields.Fail(Field.Id, $"a value of 1 to {MessageLimits.MaxIdLength} characters is required.");
        }

        return id;
    }
}
