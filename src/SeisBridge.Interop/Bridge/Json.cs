using Newtonsoft.Json;
using Newtonsoft.Json.Serialization;

namespace SeisBridge.Interop.Bridge;

/// <summary>JSON in Python's spelling: snake_case names, kebab-case choices, and null for "the default".</summary>
internal static class Json
{
    private static readonly SnakeCaseNamingStrategy Snake = new();
    private static readonly DefaultContractResolver Resolver = new() { NamingStrategy = Snake };
    private static readonly JsonSerializer Reader = Serializer(NullValueHandling.Ignore);

    public static string SnakeCase(string name) => Snake.GetPropertyName(name, false);

    public static JsonSerializer Serializer(NullValueHandling nulls) => new()
    {
        ContractResolver = Resolver,
        NullValueHandling = nulls,
        MissingMemberHandling = MissingMemberHandling.Error,
        ObjectCreationHandling = ObjectCreationHandling.Replace,
        FloatFormatHandling = FloatFormatHandling.Symbol,
        Converters = { new ChoiceConverter(), new WholeNumberConverter() },
    };

    public static object? Read(JsonReader reader, Type type)
    {
        try
        {
            return Reader.Deserialize(reader, type);
        }
        catch (JsonException exception) when (!exception.Message.StartsWith("Could not find member", StringComparison.Ordinal))
        {
            throw new InputException($"{OptionName(reader)} cannot be {Shown(reader)}; see the function's help for what it takes.");
        }
    }

    private static string OptionName(JsonReader reader) => reader.Path.Replace("options.", "", StringComparison.Ordinal);

    private static string Shown(JsonReader reader) => reader.TokenType switch
    {
        JsonToken.StartArray => "a list",
        JsonToken.StartObject => "a dictionary",
        JsonToken.String => $"'{reader.Value}'",
        _ => $"{reader.Value ?? "None"}",
    };

    private sealed class ChoiceConverter : JsonConverter
    {
        public override bool CanConvert(Type objectType) => (Nullable.GetUnderlyingType(objectType) ?? objectType).IsEnum;

        public override void WriteJson(JsonWriter writer, object? value, JsonSerializer serializer) => writer.WriteValue(Spelled(value!.ToString()!));

        public override object? ReadJson(JsonReader reader, Type objectType, object? existingValue, JsonSerializer serializer)
        {
            if (reader.TokenType == JsonToken.Null)
            {
                return null;
            }

            Type type = Nullable.GetUnderlyingType(objectType) ?? objectType;
            string[] names = Enum.GetNames(type);
            string given = Squeezed(reader.Value as string ?? "");
            return Array.Find(names, name => name.Equals(given, StringComparison.OrdinalIgnoreCase)) is { } match
                ? Enum.Parse(type, match)
                : throw new InputException($"{OptionName(reader)} must be one of '{string.Join("', '", names.Select(Spelled))}', not {Shown(reader)}.");
        }

        private static string Spelled(string name) => SnakeCase(name).Replace('_', '-');

        private static string Squeezed(string text) => text.Replace("-", "", StringComparison.Ordinal).Replace("_", "", StringComparison.Ordinal);
    }

    /// <summary>Refuses 1.5 for a count, which the default reader would round.</summary>
    private sealed class WholeNumberConverter : JsonConverter
    {
        public override bool CanWrite => false;

        public override bool CanConvert(Type objectType) => objectType == typeof(int) || objectType == typeof(int?);

        public override void WriteJson(JsonWriter writer, object? value, JsonSerializer serializer) => throw new NotSupportedException();

        public override object? ReadJson(JsonReader reader, Type objectType, object? existingValue, JsonSerializer serializer) => reader.Value switch
        {
            null when reader.TokenType == JsonToken.Null => null,
            long whole when whole is >= int.MinValue and <= int.MaxValue => (int)whole,
            double number when number == (int)number => (int)number,
            _ => throw new InputException($"{OptionName(reader)} must be a whole number below 2^31, not {Shown(reader)}."),
        };
    }
}
