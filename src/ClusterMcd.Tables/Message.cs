using System.Globalization;
using System.Runtime.CompilerServices;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tables;

/// <summary>
/// Text for the user that may refer to settings and to changes, such as <c>$"Leave {name} out with {Setting.Exclude}."</c>
/// The references are kept apart from the words, so nothing in a cell, a name or a path can be mistaken for one.
/// </summary>
/// <remarks>
/// The compiler makes a message only from interpolated strings. A part without its <c>$</c>, or a conditional between two
/// literals, makes a plain string first, and the references are lost. An architecture test finds that mistake.
/// </remarks>
[InterpolatedStringHandler]
public sealed class Message
{
    /// <summary>Each part is a string, a <see cref="Setting"/> or a <see cref="Change"/>.</summary>
    private readonly List<object> parts;

    /// <summary>Starts an empty message. Only the compiler calls this and the methods that append.</summary>
    public Message(int literalLength, int formattedCount) => parts = new(2 * formattedCount + 1);

    /// <summary>Makes a message that refers to nothing.</summary>
    public static implicit operator Message(string text) => $"{text}";

    /// <summary>Lists settings with commas between them.</summary>
    internal static Message List(IEnumerable<Setting> settings) =>
        settings.Select(Message (setting) => $"{setting}").Aggregate((list, next) => $"{list}, {next}");

    public void AppendLiteral(string text) => parts.Add(text);

    public void AppendFormatted(object? value)
    {
        if (value is Message inner)
            parts.AddRange(inner.parts);
        else if (value is Setting or Change)
            parts.Add(value);
        else
            parts.Add(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
    }

    /// <summary>Returns the text, with each reference written as the caller spells it.</summary>
    public string Spell(Func<Setting, string> spellSetting, Func<Change, string> spellChange) =>
        string.Concat(
            parts.Select(part =>
                part switch
                {
                    Setting setting => spellSetting(setting),
                    Change change => spellChange(change),
                    _ => (string)part,
                }
            )
        );

    /// <summary>Returns the text with the references under their names in code, for a log or a debugger.</summary>
    public override string ToString() => string.Concat(parts);
}
