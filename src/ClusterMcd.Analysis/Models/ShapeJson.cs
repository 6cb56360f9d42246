using System.Text.Json;
using ClusterMcd.Analysis.Output;
using ClusterMcd.Clustering;

namespace ClusterMcd.Analysis.Models;

/// <summary>The members of a model file that hold ovals or free shapes. A round model has none of them.</summary>
internal static class ShapeJson
{
    public static void WriteMembers(Utf8JsonWriter json, TableModel model)
    {
        if (model.Shape != Shape.Round)
            json.WriteString("shape", Names.Of(model.Shape));
        if (model.Ovals is { } ovals)
            json.WriteArray("ovals", ovals, oval => json.WriteObjectValue(() => WriteOval(json, oval)));
        if (model.Parts is not { } parts)
            return;
        json.WriteObject("parts", () =>
        {
            json.WriteArray("clusters", parts.Labels, label => json.WriteNumberValue(label + 1));
            json.WriteArray("centers", parts.Centers, center => json.WriteNumbers(null, center));
        });
    }

    /// <summary>Returns a round model with the shape that the file gives it.</summary>
    /// <param name="root">The file.</param>
    /// <param name="round">What its other members say.</param>
    /// <param name="readRow">Reads a list with a number for each column.</param>
    public static TableModel Read(JsonField root, TableModel round, Func<JsonField, double[]> readRow)
    {
        Shape shape = root.Optional("shape")?.Choice<Shape>() ?? Shape.Round;
        if (shape == Shape.Round)
            return round;
        if (shape == Shape.Auto || round.Territories is not null)
            throw root["shape"].Wrong("a shape that this model can have");
        if (shape == Shape.Free)
            return round with { Parts = ReadParts(root["parts"], readRow) };

        JsonField[] ovals = root["ovals"].Items();
        if (ovals.Length != round.Centers.Length)
            throw root["ovals"].Wrong("a list with one entry for each center");
        if (round.Objective != Objective.KMeans || round.IsOnSphere || round.OutlierDistance is not null)
            throw root["shape"].Wrong("a shape that this model can have");
        return round with { Ovals = [.. ovals.Zip(round.Centers, (oval, center) => ReadOval(oval, center, readRow))] };
    }

    private static void WriteOval(Utf8JsonWriter json, Oval oval)
    {
        json.WriteOptional("prior", oval.Prior);
        json.WriteNumbers("deviations", oval.Deviations);
        if (oval.Correlations is { } correlations)
            json.WriteArray("correlations", correlations, row => json.WriteNumbers(null, row));
    }

    private static Oval ReadOval(JsonField oval, double[] center, Func<JsonField, double[]> readRow)
    {
        double[][]? correlations = oval.Optional("correlations")?.Items().Select(readRow).ToArray();
        return new(center, readRow(oval["deviations"]), correlations, oval["prior"].Number());
    }

    private static Parts ReadParts(JsonField parts, Func<JsonField, double[]> readRow)
    {
        static int Label(JsonField cluster) =>
            cluster.Number() is >= 1 and <= ClusteringOptions.MaxClusters and double number && double.IsInteger(number)
                ? (int)number - 1
                : throw cluster.Wrong("the number of a cluster");

        return new([.. parts["centers"].Items().Select(readRow)], [.. parts["clusters"].Items().Select(Label)]);
    }
}
