using PureHDF.VOL.Native;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>The gridded variables of a NetCDF-4 file, each as a covariate layer.</summary>
internal static class NetCdfImport
{
    public static IEnumerable<Draft> Read(Reading reading, Hdf5File hdf, CovariateRasters rasters)
    {
        (InputFile file, ImportOptions options) = (reading.File, reading.Options);
        NativeDataset[] gridded = file.Guard(() => NetCdfVariable.Gridded(hdf));
        if (gridded.Length == 0)
        {
            throw file.Error("it is no GEDI granule, and has no variable on a grid of longitude and latitude. If it is projected, "
                + $"convert it: gdalwarp -t_srs EPSG:4326 -r average {ShellWord.Of($"NETCDF:\"{file.Name}\":VARIABLE")} out.tif");
        }

        reading.Recognise("NetCDF-4", "band", Takes.Map | Takes.NoData | Takes.Year | Takes.Layers, Topic.Covariates);
        string names = Excerpt.List(gridded.Select(data => data.Name));
        NativeDataset Named(string name) =>
            Array.Find(gridded, data => data.Name == name)
                ?? throw file.Error($"--map: it has no variable {Excerpt.Quoted(name)}. It has {names}.");
        IEnumerable<(string Layer, NativeDataset Data)> layers = (options.Map.Count, options.Layer, gridded) switch
        {
            ( > 0, null, _) => options.Map.Select(entry => (entry.Key, Named(entry.Value))),
            (0, string layer, [NativeDataset only]) => [(layer, only)],
            (0, null, [{ Name: "Band1" } only]) => [(Path.GetFileNameWithoutExtension(file.InnerName), only)],
            (0, null, _) => gridded.Select(data => (data.Name, data)),
            _ => throw file.Error($"name its layers with --map LAYER=VARIABLE, and not with --layer. It has {names}."),
        };
        return layers.SelectMany(layer => rasters.Read(reading, file.Guard(() => new NetCdfVariable(hdf, file, layer.Data)), layer.Layer));
    }
}
