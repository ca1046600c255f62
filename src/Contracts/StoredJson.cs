using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;

namespace StreamCarbon.Contracts;

/// <summary>The one spelling of the JSON that StreamCarbon stores and prints: snake_case names, and nulls written out.</summary>
public static class StoredJson
{
    public static JsonSerializerOptions Compact { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    public static JsonSerializerOptions Indented { get; } = new(Compact) { WriteIndented = true, NewLine = "\n" };

    public static byte[] ToBytes<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Indented);

    public static T FromBytes<T>(byte[] json) => JsonSerializer.Deserialize<T>(json, Compact) ?? throw new JsonException("It is null.");

    /// <summary>Reads a file whose <c>format_version</c> is checked before anything else in it is trusted.</summary>
    /// <exception cref="JsonException">The file is damaged.</exception>
    public static T Read<T>(string path, int newestVersion)
    {
        byte[] json = File.ReadAllBytes(path);
        int version = FromBytes<Versioned>(json).FormatVersion;
        return version <= newestVersion
            ? FromBytes<T>(json)
            : throw new OperationalException($"{path} has format {version}, but this release reads {newestVersion}. Upgrade StreamCarbon.");
    }

    private sealed record Versioned(int FormatVersion);
}
