using System.Globalization;
using System.Text.Json;

namespace ClusterMcd.Analysis.Output;

/// <summary>
/// Indented JSON with round-trip numbers. Characters outside ASCII are escaped, so any terminal shows it safely.
/// </summary>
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
        json.WriteArray(name, values, json.WriteExactly);

    /// <summary>JSON has no NaN, so an undefined number is null.</summary>
    public static void WriteOptional(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        if (value is { } number && double.IsFinite(number))
            json.WriteExactly(number);
        else
            json.WriteNullValue();
    }

    /// <summary>
    /// Writes a number so that it is read back unchanged. For a few powers of two, such as 2⁻²⁵, the runtime's shortest spelling
    /// is that of the next lower double.
    /// </summary>
    private static void WriteExactly(this Utf8JsonWriter json, double value)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        if (double.IsPow2(Math.Abs(value)) && double.Parse(value.ToString(invariant), invariant) != value)
            json.WriteRawValue(value.ToString("G17", invariant));
        else
            json.WriteNumberValue(value);
    }
}
