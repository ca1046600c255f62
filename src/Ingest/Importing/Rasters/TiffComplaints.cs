using BitMiracle.LibTiff.Classic;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Counts what the library would print. It warns of every GeoTIFF tag, but also of pixels that it then makes up.</summary>
internal sealed class TiffComplaints : TiffErrorHandler
{
    [field: ThreadStatic]
    public static int OnThisThread { get; private set; }

    public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) => OnThisThread++;

    public override void WarningHandler(Tiff tif, string method, string format, params object[] args) =>
        OnThisThread += format.Contains("EOI code", StringComparison.Ordinal) ? 1 : 0;
}
