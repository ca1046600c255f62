using System.Text.Json;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of any JSON object.</summary>
internal sealed class JsonRecord : FieldSource
{
    private readonly JsonElement record;

    public JsonRecord(JsonElement record)
    {
        this.record = record;
        foreach (JsonProperty property in record.EnumerateObject())
        {
            Given |= property.Value.ValueKind == JsonValueKind.Null ? 0 : Fields.Named(property.Name)?.Bit() ?? 0;
        }
    }

    public override JsonElement Json(Field field) => record.GetProperty(field.Name());
}
