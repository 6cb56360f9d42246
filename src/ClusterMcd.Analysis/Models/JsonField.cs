using System.Text.Json;

namespace ClusterMcd.Analysis.Models;

/// <summary>A JSON value that knows its name, for the message when it is not what it should be.</summary>
internal readonly record struct JsonField(JsonElement Value, string Name)
{
    public bool IsNull => Value.ValueKind == JsonValueKind.Null;

    public JsonField this[string member] =>
        Value.ValueKind == JsonValueKind.Object && Value.TryGetProperty(member, out JsonElement value)
            ? new(value, $"\"{member}\"")
            : throw new FormatException($"{Name} has no \"{member}\".");

    public JsonField? Optional(string member) => Value.TryGetProperty(member, out _) ? this[member] : null;

    public string Text() => Value.ValueKind == JsonValueKind.String ? Value.GetString()! : throw Wrong("text");

    public double Number() =>
        Value.ValueKind == JsonValueKind.Number && double.IsFinite(Value.GetDouble())
            ? Value.GetDouble()
            : throw Wrong("a number");

    public bool Flag() =>
        Value.ValueKind is JsonValueKind.True or JsonValueKind.False ? Value.GetBoolean() : throw Wrong("true or false");

    public T Choice<T>()
        where T : struct, Enum => Names.Parse<T>(Text()) ?? throw Wrong($"one of {string.Join(", ", Names.All<T>())}");

    public JsonField[] Items()
    {
        string name = Name;
        return Value.ValueKind == JsonValueKind.Array && Value.GetArrayLength() > 0
            ? [.. Value.EnumerateArray().Select((item, index) => new JsonField(item, $"entry {index + 1} of {name}"))]
            : throw Wrong("a list that is not empty");
    }

    public FormatException Wrong(string expected) => new($"{Name} is not {expected}.");
}
