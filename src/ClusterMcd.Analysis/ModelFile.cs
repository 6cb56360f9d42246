using System.Text.Json;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Reading;

namespace ClusterMcd.Analysis;

/// <summary>The model as versioned JSON. Every version ever released must stay readable; the tests keep a file of each.</summary>
public static class ModelFile
{
    private const string Format = "clustermcd-model";
    private const int Version = 1;

    public static void Write(Stream stream, TableModel model) => JsonOutput.WriteObject(stream, json =>
        {
            json.WriteString("format", Format);
            json.WriteNumber("version", Version);
            json.WriteString("objective", Names.Of(model.Objective));
            json.WriteArray("columns", model.Columns, json.WriteStringValue);
            if (model.ArrayColumns is { } width)
                json.WriteNumber("arrayColumns", width);
            json.WriteString("weight", model.Weight);
            json.WriteObject("scaling", () =>
            {
                json.WriteString("method", Names.Of(model.Preparation.Scaling));
                json.WriteNumbers("offsets", model.Preparation.Offsets);
                json.WriteNumbers("units", model.Preparation.Units);
            });
            json.WriteObject("missing", () =>
            {
                json.WriteString("method", Names.Of(model.Missing));
                if (model.Preparation.Fills is { } fills)
                    json.WriteNumbers("fills", fills);
            });
            json.WriteOptional("outlierDistance", model.OutlierDistance);
            json.WriteArray("centers", model.Centers, center => json.WriteNumbers(null, center));
        });

    public static TableModel Read(string path)
    {
        using TableSource source = TableSource.Open(path);
        try
        {
            using JsonDocument document = JsonDocument.Parse(source.Rewind());
            var root = new Field(document.RootElement, "the file");
            if (
                root.Value.ValueKind != JsonValueKind.Object
                || !root.Value.TryGetProperty("format", out JsonElement format)
                || format.ToString() != Format
            )
                throw new DataException(
                    $"{path} is not a ClusterMcd model. Make one with: clustermcd fit FILE --model MODEL.json"
                );

            double version = root["version"].Number();
            if (version > Version)
                throw new DataException(
                    $"{path} has model version {version}, which is newer than this program reads (up to {Version}). Update clustermcd."
                );
            if (version != Version)
                throw root["version"].Wrong("a known version");
            TableModel model = ReadVersion1(root);
            _ = model.InFitUnits();
            return model;
        }
        catch (JsonException error)
        {
            throw new DataException(
                $"{path} is damaged, or is not a model: it is not valid JSON (line {error.LineNumber + 1}). The model comes first: clustermcd predict MODEL.json FILE",
                error
            );
        }
        catch (Exception error)
            when (error is FormatException or ArgumentException or InvalidOperationException or InvalidDataException)
        {
            throw new DataException($"The model {path} is damaged: {error.Message}", error);
        }
    }

    private static TableModel ReadVersion1(Field root)
    {
        string[] columns = [.. root["columns"].Items().Select(column => column.Text())];
        if (columns.Distinct().Count() < columns.Length)
            throw root["columns"].Wrong("a list of different names");
        double[] Row(Field field) =>
            field.Items() is var items && items.Length == columns.Length
                ? Array.ConvertAll(items, item => item.Number())
                : throw field.Wrong($"a list of {Text.Count(columns.Length, "number")}");

        Field scaling = root["scaling"];
        MissingPolicy missing = root["missing"]["method"].Choice<MissingPolicy>();
        var preparation = new Preparation(
            scaling["method"].Choice<Scaling>(),
            Row(scaling["offsets"]),
            Row(scaling["units"]),
            missing == MissingPolicy.Impute ? Row(root["missing"]["fills"]) : null
        );
        if (preparation.Units.Any(unit => unit <= 0))
            throw scaling["units"].Wrong("a list of positive numbers");
        return new(
            root["objective"].Choice<Objective>(),
            columns,
            root["weight"].IsNull ? null : root["weight"].Text(),
            missing,
            preparation,
            root["outlierDistance"].IsNull ? null : root["outlierDistance"].Number(),
            Array.ConvertAll(root["centers"].Items(), Row)
        )
        {
            ArrayColumns = root.Value.TryGetProperty("arrayColumns", out _) ? (int)root["arrayColumns"].Number() : null,
        };
    }

    /// <summary>A JSON value that knows its name, for the message when it is not what it should be.</summary>
    private readonly record struct Field(JsonElement Value, string Name)
    {
        public bool IsNull => Value.ValueKind == JsonValueKind.Null;

        public Field this[string member] =>
            Value.ValueKind == JsonValueKind.Object && Value.TryGetProperty(member, out JsonElement value)
                ? new(value, $"\"{member}\"")
                : throw new FormatException($"{Name} has no \"{member}\".");

        public string Text() => Value.ValueKind == JsonValueKind.String ? Value.GetString()! : throw Wrong("text");

        public double Number() =>
            Value.ValueKind == JsonValueKind.Number && double.IsFinite(Value.GetDouble())
                ? Value.GetDouble()
                : throw Wrong("a number");

        public T Choice<T>()
            where T : struct, Enum => Names.Parse<T>(Text()) ?? throw Wrong($"one of {string.Join(", ", Names.All<T>())}");

        public Field[] Items()
        {
            string name = Name;
            return Value.ValueKind == JsonValueKind.Array && Value.GetArrayLength() > 0
                ? [.. Value.EnumerateArray().Select((item, index) => new Field(item, $"entry {index + 1} of {name}"))]
                : throw Wrong("a list that is not empty");
        }

        public FormatException Wrong(string expected) => new($"{Name} is not {expected}.");
    }
}
