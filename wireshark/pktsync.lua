-- A Wireshark dissector for pktsync's traces; pktsync-formats(5) has their layout.
-- With it, `pktsync.packet == 7` follows one packet, and `pktsync.link == 3` watches one link.

-- It may be both installed and given with -X lua_script:, and a second copy would be an error.
local is_first, pktsync = pcall(Proto, "pktsync", "pktsync hop")
if not is_first then
    return
end

local PORT, MAGIC, VERSION = 61000, "PKTS", 1

local layout = {
    { offset = 6, size = 4, note = "link", field = ProtoField.uint32("pktsync.link", "Link") },
    { offset = 10, size = 8, note = "packet", field = ProtoField.uint64("pktsync.packet", "Packet") },
    { offset = 18, size = 4, note = "hop", field = ProtoField.uint32("pktsync.hop", "Hop, from 0") },
    { offset = 22, size = 8, note = "tick", field = ProtoField.uint64("pktsync.start", "Start, in ticks") },
}
local version = ProtoField.uint16("pktsync.version", "Version")
local from = ProtoField.ipv4("pktsync.from", "From")
local to = ProtoField.ipv4("pktsync.to", "To")

local fields = { version, from, to }
for _, entry in ipairs(layout) do
    table.insert(fields, entry.field)
end
pktsync.fields = fields

-- The link's ends are in the MAC addresses. As IPv4 addresses they get names from a hosts file.
local ends = { { from, Field.new("eth.src") }, { to, Field.new("eth.dst") } }

local function add_ends(subtree)
    for _, link_end in ipairs(ends) do
        local mac = link_end[2]()
        if mac then
            local bytes = mac.range:bytes()
            local address = string.format("10.%d.%d.%d", bytes:get_index(3), bytes:get_index(4), bytes:get_index(5))
            subtree:add(link_end[1], Address.ip(address)):set_generated()
        end
    end
end

-- In pcapng, the interface is named after the link's ends.
local interface_name = Field.new("frame.interface_name")

function pktsync.dissector(buffer, packet, tree)
    if buffer:len() < 6 or buffer(0, 4):string() ~= MAGIC then
        return 0
    end
    local subtree, notes = tree:add(pktsync, buffer()), {}
    subtree:add(version, buffer(4, 2))
    for _, entry in ipairs(buffer(4, 2):uint() == VERSION and layout or {}) do
        if entry.offset + entry.size <= buffer:len() then -- --snaplen may have cut it off
            local bytes = buffer(entry.offset, entry.size)
            subtree:add(entry.field, bytes)
            table.insert(notes, entry.note .. " " .. tostring(bytes:uint64()))
        end
    end
    add_ends(subtree)
    packet.cols.protocol = "PKTSYNC"
    local link_name = interface_name()
    packet.cols.info = (link_name and link_name.value .. ": " or "") .. table.concat(notes, ", ")
    return buffer:len()
end

DissectorTable.get("udp.port"):add(PORT, pktsync)
