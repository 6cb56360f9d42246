using System.Text.Json;
using ClusterMcd.Analysis.Output;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Texts;

namespace ClusterMcd.Analysis.Models;

/// <summary>A feature as the model file holds it, and as workers get it.</summary>
public static class FeatureJson
{
    public static byte[] Pack(Feature feature)
    {
        using var stream = new MemoryStream();
        JsonOutput.WriteObject(stream, json => WriteMembers(json, feature));
        return stream.ToArray();
    }

    public static Feature Unpack(byte[] packed)
    {
        using JsonDocument document = JsonDocument.Parse(packed);
        return Read(new(document.RootElement, "the feature"));
    }

    internal static void WriteMembers(Utf8JsonWriter json, Feature feature)
    {
        json.WriteString("column", feature.Column);
        switch (feature)
        {
            case VectorFeature vector:
                json.WriteString("kind", "vector");
                json.WriteNumber("length", vector.Length);
                break;
            case CategoryFeature category:
                json.WriteString("kind", "category");
                json.WriteArray("levels", category.Levels, json.WriteStringValue);
                break;
            case TextFeature text:
                json.WriteString("kind", "text");
                if (text.Rule != TermRule.Words)
                    json.WriteString("rule", Names.Of(text.Rule));
                json.WriteArray("terms", text.Terms, json.WriteStringValue);
                json.WriteNumbers("weights", text.Weights);
                break;
            case DegreeFeature degrees:
                json.WriteString("kind", degrees.IsLatitude ? "latitude" : "longitude");
                break;
            case TickFeature:
                json.WriteString("kind", "tick");
                break;
            default:
                json.WriteString("kind", "number");
                break;
        }
    }

    internal static Feature Read(JsonField feature)
    {
        string column = feature["column"].Text();
        return feature["kind"].Text() switch
        {
            "number" => new NumberFeature(column),
            "vector" => new VectorFeature(column, (int)Math.Clamp(feature["length"].Number(), 1, Limits.RowBytes)),
            "category" => new CategoryFeature(column, [.. feature["levels"].Items().Select(level => level.Text())]),
            "tick" => new TickFeature(column),
            "latitude" => new DegreeFeature(column, IsLatitude: true),
            "longitude" => new DegreeFeature(column, IsLatitude: false),
            "text" => ReadText(column, feature),
            _ => throw feature["kind"].Wrong("a kind that this program knows"),
        };
    }

    private static TextFeature ReadText(string column, JsonField feature)
    {
        string[] terms = [.. feature["terms"].Items().Select(term => term.Text())];
        double[] weights = [.. feature["weights"].Items().Select(weight => weight.Number())];
        return weights.Length == terms.Length && weights.All(weight => weight is >= 1e-50 and <= 1e50)
            ? new(column, terms, weights, feature.Optional("rule")?.Choice<TermRule>() ?? TermRule.Words)
            : throw feature["weights"].Wrong("a positive number for each term");
    }
}
