using System.Security.Cryptography;
using System.Text;

namespace StreamCarbon.Contracts;

/// <summary>SHA-256 in lower-case hexadecimal, as <c>sha256sum</c> prints it.</summary>
public static class ContentHash
{
    public static string Of(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    /// <summary>The first 64 bits, for names that people read.</summary>
    public static string Shorten(string hash) => hash[..16];
}
