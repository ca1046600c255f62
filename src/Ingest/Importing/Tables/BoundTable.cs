using System.Text.Json;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A table whose columns have been matched to fields. Its rows come as drafts, in the fields' own units and in degrees.</summary>
internal sealed class BoundTable
{
    private readonly Reading reading;
    private readonly FieldValues values;
    private readonly List<Binding> bindings;
    private readonly Dictionary<string, string> constants;
    private readonly Projection projection;
    private bool hasShownDegrees;

    public BoundTable(SourceTable table, Reading reading, IReadOnlyList<RecordField> fields)
    {
        (Source, this.reading) = (table, reading);
        values = new FieldValues(table);
        bindings = new ColumnBindings(table, reading, fields).Choose();
        constants = FieldValues.Constants(reading, fields);
        projection = table.Options.Projection ?? Projection.Degrees;
        Columns = bindings.ToDictionary(binding => binding.Path, binding => table.Columns[binding.Column]);
    }

    public SourceTable Source { get; }

    /// <summary>The column that each field comes from.</summary>
    public Dictionary<string, string> Columns { get; }

    public IEnumerable<string> Layers => bindings.Where(binding => binding.IsLayer).Select(binding => binding.Field.Name);

    public Binding? this[string field] => bindings.Find(binding => binding.Path == field);

    public bool Gives(string field) => Columns.ContainsKey(field) || constants.ContainsKey(field);

    /// <summary>Says once that a column is missing, which would otherwise be said of every row.</summary>
    public void Require(params IEnumerable<string> fields)
    {
        bool IsMissing(string field) => !Gives(field) && !(field == "year" && Gives("date"));
        if (fields.Concat(reading.Options.Unit.Keys).FirstOrDefault(IsMissing) is string missing)
        {
            throw Source.Lacks($"no column gives {missing}. Name one with --map {missing}=COLUMN, or use --set {missing}=VALUE.");
        }
    }

    /// <summary>Tells the user of each column that was chosen, or converted, on the strength of its name.</summary>
    public void NoteGuesses()
    {
        string[] guesses =
        [
            .. from binding in bindings
               let isAssumed = binding is { Field.Quantity: not null, Unit: null }
               where binding.IsGuess || ((isAssumed || binding.Scale != 1) && !reading.Options.Unit.ContainsKey(binding.Path))
               let unit = binding.Field.Quantity is null ? "" : binding.Unit is null
                   ? $", taken to be in {binding.Field.Quantity.Own.Name}"
                   : $" in {binding.Unit.Name}"
               select $"{binding.Path} is {Excerpt.Quoted(Columns[binding.Path])}{unit}",
        ];
        if (guesses.Length > 0)
        {
            reading.Report.Note($"{string.Join("; ", guesses)}.");
        }
    }

    public Draft DraftOf(SourceRow row)
    {
        var draft = new Draft(row.Place) { Columns = Columns, Original = row };
        if (row.Fault is not null)
        {
            draft.Fault = new Rejection(null, row.Fault);
            return draft;
        }

        AddValues(draft, row);
        foreach ((string field, string json) in constants)
        {
            draft[field] = json;
        }

        if (row.Geometry is null)
        {
            PlaceByColumns(draft, row);
        }
        else
        {
            PlaceByGeometry(draft, row.Geometry);
        }

        return draft;
    }

    private void AddValues(Draft draft, SourceRow row)
    {
        List<KeyValuePair<string, string>> layers = [];
        foreach (Binding binding in bindings)
        {
            string text = row.Values[binding.Column];
            if (InputFile.IsMisdecoded(text) || (binding.IsLayer && InputFile.IsMisdecoded(binding.Field.Name)))
            {
                draft.Fault ??=
                    new Rejection(binding.Path, $"{Excerpt.Quoted(text)} is not UTF-8 text. Name its code page with --encoding.");
            }

            string? json = values.Read(row, binding);
            if (!binding.IsLayer)
            {
                draft[binding.Field.Name] = json;
            }
            else if (json is not null)
            {
                layers.Add(new(binding.Field.Name, json));
            }
        }

        draft["values"] = layers.Count > 0 ? Draft.JsonObject(layers) : null;
    }

    private void PlaceByColumns(Draft draft, SourceRow row)
    {
        if (draft.Number("lon") is not double x || draft.Number("lat") is not double y)
        {
            return;
        }

        if (projection != Projection.Degrees)
        {
            Vertex place = projection.ToDegrees(x, y);
            draft.Fault ??= double.IsFinite(place.Lat + place.Lon)
                ? null
                : new Rejection("lon", $"it lies off the map of {projection.Name}.");
            draft.Place(draft.Fault is null ? place with { Lon = Math.IEEERemainder(place.Lon, 360) } : default);
        }
        else if (!hasShownDegrees && Math.Min(Math.Abs(x), Math.Abs(y)) > Projection.SurelyMetres && this["lat"] is Binding lat)
        {
            throw Source.Wrong(row, lat.Column, "looks like metres, not degrees. Name the coordinate system, as in --crs EPSG:32719.");
        }

        hasShownDegrees = true;
    }

    private void PlaceByGeometry(Draft draft, string geometry)
    {
        using var document = JsonDocument.Parse(geometry);
        bool isPoint = GeoJsonGeometry.TypeOf(document.RootElement) == "Point";
        if (reading.Options.Topic is Topic.ForestLoss or Topic.BurnedArea or Topic.Inventory)
        {
            // A polygon's own area is the truth: what a column says may be from before it was clipped.
            (draft["lat"], draft["lon"], draft["geometry"]) = (null, null, geometry);
            draft["area_ha"] = !isPoint && this["area_ha"] is { IsGuess: true } ? null : draft["area_ha"];
            return;
        }

        ParsedGeometry parsed = GeoJsonGeometry.Parse(document.RootElement);
        if (parsed.Point is Vertex point)
        {
            draft.Place(point);
        }
        else if (draft["lat"] is null)
        {
            draft.Fault ??=
                new Rejection("geometry", parsed.Fault ?? $"{reading.Options.Topic.Name()} needs a Point, or lat and lon properties.");
        }
    }
}
