using System.Text.Json;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Wire records, one a line. A line is changed only to add an id, its origin, or the fields of <c>--set</c>.</summary>
internal static class JsonLinesFile
{
    public static IEnumerable<Draft> Read(Reading reading)
    {
        reading.Recognise(reading.File.Format.Name, "line", Takes.Set);
        Topic topic = reading.Options.Topic;
        Dictionary<string, string> constants = FieldValues.Constants(reading, RecordFields.Of(topic));
        using StreamReader reader = reading.File.OpenText();
        int number = 0;
        while (reader.ReadLine() is string line)
        {
            number++;
            if (!string.IsNullOrWhiteSpace(line))
            {
                reading.Report.Read++;
                yield return ReadLine(line.Trim(), $"line {number}", topic, constants);
            }
        }
    }

    private static Draft ReadLine(string line, string place, Topic topic, Dictionary<string, string> constants)
    {
        if (InputFile.IsMisdecoded(line))
        {
            return new Draft(place) { Fault = new Rejection(null, "the text is not UTF-8. Save the file as UTF-8.") };
        }

        try
        {
            using var document = JsonDocument.Parse(line, MessageDecoder.JsonOptions);
            JsonElement record = document.RootElement;
            bool needsId = topic != Topic.Covariates
                && GeoJsonGeometry.Member(record, "id").ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;
            bool isWhole = !needsId && constants.Count == 0;
            if (record.ValueKind != JsonValueKind.Object || (isWhole && !record.TryGetProperty(Origin.Field, out _)))
            {
                return new Draft(place) { Verbatim = line };
            }

            var draft = new Draft(place) { Original = new SourceRow(place, [line]) };
            foreach (JsonProperty field in record.EnumerateObject().Where(field => field.Value.ValueKind != JsonValueKind.Null))
            {
                draft[field.Name] = JsonSerializer.Serialize(field.Value);
            }

            foreach ((string field, string json) in constants)
            {
                draft[field] = json;
            }

            return draft;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new Draft(place) { Fault = MessageDecoder.NotJson(error) };
        }
    }
}
