using System.Text.Json;

namespace ClusterMcd.Analysis;

/// <summary>Indented JSON with round-trip numbers. Characters outside ASCII are escaped, so any terminal shows it safely.</summary>
public static class JsonOutput
{
    public static void WriteObject(Stream stream, Action<Utf8JsonWriter> members)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n" }))
            json.WriteObjectValue(() => members(json));
        stream.WriteByte((byte)'\n');
    }

    public static void WriteObject(this Utf8JsonWriter json, string name, Action members)
    {
        json.WritePropertyName(name);
        json.WriteObjectValue(members);
    }

    public static void WriteObjectValue(this Utf8JsonWriter json, Action members)
    {
        json.WriteStartObject();
        members();
        json.WriteEndObject();
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> write)
    {
        if (name is not null)
            json.WritePropertyName(name);
        json.WriteStartArray();
        foreach (T item in items)
        {
            write(item);

            // The writer holds all that is not flushed, and a thousand wide centers are tens of megabytes.
            if (json.BytesPending > 1 << 16)
                json.Flush();
        }

        json.WriteEndArray();
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string? name, IEnumerable<double> values) =>
        json.WriteArray(name, values, json.WriteNumberValue);

    /// <summary>JSON has no NaN, so an undefined number is null.</summary>
    public static void WriteOptional(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }
}
